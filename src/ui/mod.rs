//! The terminal: input, drawing and the clipboard.
