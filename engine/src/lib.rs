//! Regular expressions and replacement templates in six flavors.
