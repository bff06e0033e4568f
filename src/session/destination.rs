//! Where a path that is to be written leads.
//!
//! Only a plain file that the process does not already write is ever replaced. Replacing the file behind a stream
//! would lose all that went to the stream before and all that follows, and replacing a link would lose the link.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::lang::Diagnostic;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

#[derive(PartialEq, Eq)]
pub(crate) enum Destination {
    StandardOutput,
    StandardError,
    /// A device, a pipe, or an open descriptor such as `/dev/fd/3`.
    Stream(PathBuf),
    /// A plain file, which need not exist yet. No part of the path is a link.
    File(PathBuf),
}

impl Destination {
    pub fn of(path: &Path) -> io::Result<Self> {
        match fs::metadata(path) {
            Ok(found) if found.is_dir() => Err(io::Error::other("it is a directory")),
            Ok(found) if is_behind(io::stdout(), &found) => Ok(Self::StandardOutput),
            Ok(found) if is_behind(io::stderr(), &found) => Ok(Self::StandardError),
            Ok(found) if !found.is_file() => Ok(Self::Stream(path.to_owned())),
            _ => Self::follow_links(std::path::absolute(path)?),
        }
    }

    /// Unlike `canonicalize`, this reaches a target that does not exist, and stops at a descriptor.
    fn follow_links(mut path: PathBuf) -> io::Result<Self> {
        for _ in 0..=MOST_LINKS {
            let names_directory = path.to_string_lossy().ends_with(std::path::is_separator);
            let (Some(directory), Some(name), false) = (path.parent(), path.file_name(), names_directory)
            else {
                return Err(io::Error::other("it names a directory"));
            };
            let directory = directory.canonicalize().map_err(|error| match error.kind() {
                ErrorKind::NotFound => io::Error::other("its directory does not exist"),
                _ => error,
            })?;
            path = directory.join(name);
            let found = match fs::symlink_metadata(&path) {
                Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Self::File(path)),
                found => found?,
            };
            // The link of a descriptor has the permissions with which it was opened.
            if found.permissions().readonly() {
                return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
            } else if holds_descriptors(&directory) {
                return Ok(Self::Stream(path));
            } else if !found.is_symlink() {
                return Ok(Self::File(path));
            }
            path = directory.join(fs::read_link(&path)?);
        }
        Err(io::Error::other("its links form a loop"))
    }

    fn write(&self, bytes: &[u8]) -> io::Result<()> {
        match self {
            Self::StandardOutput => io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
            Self::StandardError => io::stderr().write_all(bytes),
            Self::Stream(path) => File::options().append(true).open(path)?.write_all(bytes),
            Self::File(path) => replace(path, bytes),
        }
    }
}

/// Writes a file as `gcdo` does: in one step, so that a failure leaves the old one whole. A path that leads to a
/// stream is appended to.
pub fn write_file(path: &Path, text: &str) -> io::Result<()> {
    Destination::of(path)?.write(text.as_bytes())
}

pub(crate) fn unwritable(path: &Path, cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::new(format!("cannot write {}: {cause}", path.display()))
}

/// Replaces a file in one step, so that a failure leaves the old one whole. Its permissions are kept.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let directory = path.parent().unwrap_or(Path::new("."));
    // `create_new` gives the usual permissions, where a temporary file would get private ones.
    let mut draft =
        tempfile::Builder::new().prefix(".gcdo").make_in(directory, |path| File::create_new(path))?;
    if let Ok(existing) = fs::metadata(path) {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.as_file_mut().write_all(bytes)?;
    draft.as_file().sync_all()?;
    draft.persist(path).map(drop).map_err(|failure| failure.error)
}

fn holds_descriptors(directory: &Path) -> bool {
    directory == Path::new("/dev/fd") || directory.starts_with("/proc") && directory.ends_with("fd")
}

#[cfg(unix)]
pub(crate) fn stream_metadata(stream: impl std::os::fd::AsFd) -> io::Result<Metadata> {
    File::from(stream.as_fd().try_clone_to_owned()?).metadata()
}

/// Whether the stream goes to this file, under whatever name.
#[cfg(unix)]
fn is_behind(stream: impl std::os::fd::AsFd, file: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    stream_metadata(stream).is_ok_and(|own| (own.dev(), own.ino()) == (file.dev(), file.ino()))
}

#[cfg(not(unix))]
fn is_behind(_: impl Write, _: &Metadata) -> bool {
    false
}
