//! From one model to another: the writers of quotients, `reduce` and `generate`.

#[cfg(feature = "cli")]
pub mod transform;
pub mod write;
