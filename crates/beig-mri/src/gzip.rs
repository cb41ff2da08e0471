//! Unpacks gzip as a stream.

use std::io::{self, BufRead, Read};

use flate2::bufread::GzDecoder;

/// The content of all the members of a gzip file. Zeros after a member are skipped, as gzip does,
/// since tar and block devices pad a file with them.
pub(crate) struct Unpacked<R> {
    /// The member that is being read, or `None` after the last.
    member: Option<GzDecoder<R>>,
}

impl<R: BufRead> Unpacked<R> {
    pub fn new(packed: R) -> Self {
        Self { member: Some(GzDecoder::new(packed)) }
    }
}

impl<R: BufRead> Read for Unpacked<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let len = member.read(out)?;
            if len > 0 || out.is_empty() {
                return Ok(len);
            }
            let rest = member.get_mut();
            while rest.fill_buf()?.first() == Some(&0) {
                rest.consume(1);
            }
            let has_more = !rest.fill_buf()?.is_empty();
            let ended = self.member.take().filter(|_| has_more);
            self.member = ended.map(|ended| GzDecoder::new(ended.into_inner()));
        }
        Ok(0)
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn zeros_after_a_member_are_skipped() {
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        packer.write_all(b"scan").unwrap();
        let padded = [packer.finish().unwrap(), vec![0; 512]].concat().repeat(2);
        assert_eq!(io::read_to_string(Unpacked::new(&padded[..])).unwrap(), "scanscan");
    }
}
