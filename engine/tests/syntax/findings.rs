//! What fuzzing and the comparison with the reference engines have found.
