//! Tells other lariats what this one is using: its open files and its recovery logs.
//!
//! A lock on each of them would say the same, but would take a descriptor each, and a process may have only 256.
//! So a process locks one file, its register, and appends a line to it for each change: `+NAME` when it takes a
//! name, and `-NAME` when it lets go. The last line about a name counts. The system drops the lock when the
//! process dies, and with it all the claims.
//!
//! A claim bars nobody. If the register cannot be written, others miss a warning or offer work that is still in
//! use; no work is lost.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Weak};

use parking_lot::Mutex;

use super::state::{StateFolder, key_of};

const FOLDER: &str = "open";
const KEY: &str = "process";
const EXTENSION: &str = "claims";
const SIGNATURE: &str = "lariat claims 1\n";

/// This process's registers, one for each state folder. Only tests have several.
static REGISTERS: Mutex<Vec<Weak<Register>>> = Mutex::new(Vec::new());

/// The names that this process holds. Its file goes with the last claim.
struct Register {
    state_dir: Option<PathBuf>,
    file: Option<(PathBuf, File)>,
    /// How many claims there are on each name.
    counts: Mutex<HashMap<String, usize>>,
}

impl Register {
    fn existing(state_dir: Option<&Path>, registers: &[Weak<Register>]) -> Option<Arc<Register>> {
        registers
            .iter()
            .filter_map(Weak::upgrade)
            .find(|register| register.state_dir.as_deref() == state_dir)
    }

    fn open(state_dir: Option<&Path>) -> Arc<Register> {
        let mut registers = REGISTERS.lock();
        if let Some(register) = Register::existing(state_dir, &registers) {
            return register;
        }
        let folder = StateFolder::new(state_dir, FOLDER);
        let register = Arc::new(Register {
            state_dir: state_dir.map(Path::to_owned),
            file: folder.create(KEY, EXTENSION).ok(),
            counts: Mutex::default(),
        });
        register.append(SIGNATURE);
        registers.retain(|other| other.strong_count() > 0);
        registers.push(Arc::downgrade(&register));
        register
    }

    fn append(&self, line: &str) {
        if let Some(mut file) = self.file.as_ref().map(|(_, file)| file) {
            let _ = file.write_all(line.as_bytes());
        }
    }
}

impl Drop for Register {
    fn drop(&mut self) {
        if let Some((path, _)) = &self.file {
            let _ = fs::remove_file(path);
        }
    }
}

/// Holds a name until it is dropped.
pub(super) struct Claim {
    register: Arc<Register>,
    name: String,
}

impl Claim {
    pub fn new(state_dir: Option<&Path>, name: String) -> Claim {
        let register = Register::open(state_dir);
        let mut counts = register.counts.lock();
        *counts.entry(name.clone()).or_default() += 1;
        register.append(&format!("+{name}\n"));
        drop(counts);
        Claim { register, name }
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        let mut counts = self.register.counts.lock();
        match counts.get_mut(&self.name) {
            Some(count) if *count > 1 => *count -= 1,
            _ => {
                counts.remove(&self.name);
                self.register.append(&format!("-{}\n", self.name));
            }
        }
    }
}

/// What all live processes hold at one moment.
pub(super) struct Claims {
    own: Option<Arc<Register>>,
    /// The text of each other process's register, by its process id.
    others: Vec<(u32, String)>,
}

impl Claims {
    /// Also clears away the registers of dead processes.
    pub fn read(state_dir: Option<&Path>) -> Claims {
        let own = Register::existing(state_dir, &REGISTERS.lock());
        let own_file = own.as_ref().and_then(|own| own.file.as_ref());
        let mut others = Vec::new();
        for register in StateFolder::new(state_dir, FOLDER).list(KEY, EXTENSION) {
            if own_file.is_some_and(|(path, _)| *path == register.path) {
                continue;
            }
            if let Some(_lock) = register.try_lock() {
                let _ = fs::remove_file(&register.path);
            } else if let Ok(text) = fs::read_to_string(&register.path) {
                others.push((register.pid, text));
            }
        }
        Claims { own, others }
    }

    /// The id of another process that holds the name.
    pub fn other_holder(&self, name: &str) -> Option<u32> {
        let line_end = format!("{name}\n");
        let holds = |register: &str| {
            memchr::memmem::rfind(register.as_bytes(), line_end.as_bytes())
                .is_some_and(|at| register[..at].ends_with('+'))
        };
        let (pid, _) = self.others.iter().find(|(_, text)| holds(text))?;
        Some(*pid)
    }

    pub fn is_held(&self, name: &str) -> bool {
        let own = self.own.as_ref();
        own.is_some_and(|own| own.counts.lock().contains_key(name))
            || self.other_holder(name).is_some()
    }
}

/// Marks a file as open until it is dropped.
pub struct OpenLock {
    _claim: Claim,
}

impl OpenLock {
    pub fn take(state_dir: Option<&Path>, path: &Path) -> OpenLock {
        OpenLock {
            _claim: Claim::new(state_dir, key_of(Some(path))),
        }
    }

    /// The process id of another lariat that has a file open.
    pub fn other_holder(state_dir: Option<&Path>, path: &Path) -> Option<u32> {
        Claims::read(state_dir).other_holder(&key_of(Some(path)))
    }
}
