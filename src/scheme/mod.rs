//! The numerical schemes, their registry and their stability.
