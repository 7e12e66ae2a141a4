//! The scripts and other files around the projects.
