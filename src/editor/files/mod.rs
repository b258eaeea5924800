//! Buffers and their files: opening, saving, closing, recovery, and changes made by other programs.

mod closing;
mod opening;
mod picking;
mod places;
mod recovering;
mod saving;
mod watching;

pub use opening::Target;
pub use watching::Disk;
