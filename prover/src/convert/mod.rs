//! From one model to another: the writers of quotients, `reduce` and `generate`.

pub mod transform;
pub mod write;
