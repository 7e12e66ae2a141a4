//! Compares a real build with what a run predicted.
