//! Ending a long read from another thread.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::error::{Error, ErrorKind};

/// The flag of [`ReadOptions::interrupt`](crate::ReadOptions::interrupt), if there is one.
#[derive(Debug, Clone, Default)]
pub(crate) struct Interrupt(pub Option<Arc<AtomicBool>>);

impl PartialEq for Interrupt {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }
}

impl Eq for Interrupt {}

impl Interrupt {
    pub fn flag(&self) -> &AtomicBool {
        static NEVER: AtomicBool = AtomicBool::new(false);
        self.0.as_deref().unwrap_or(&NEVER)
    }

    pub fn check(&self) -> Result<(), Error> {
        match self.flag().load(Ordering::Relaxed) {
            true => Err(Error::new(ErrorKind::Interrupted, "interrupted")),
            false => Ok(()),
        }
    }

    /// A reader that fails once the flag is set.
    pub fn guard<'a>(&self, reader: impl Read + 'a) -> Box<dyn Read + 'a> {
        Box::new(Guarded(reader, self.clone()))
    }
}

struct Guarded<R>(R, Interrupt);

impl<R: Read> Read for Guarded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.check().map_err(io::Error::other)?;
        self.0.read(buffer)
    }
}
