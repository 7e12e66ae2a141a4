//! What a restore and a build have left on disk.
