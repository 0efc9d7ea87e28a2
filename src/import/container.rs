//! Finds what a file is from its first bytes, and unpacks archives.

use std::io::Read;

use zip::ZipArchive;

use super::error::{ImportError, Remedy, Result, excerpt, quoted_list};
use super::input::Stream;
use super::table::Rows;
use super::text::Lines;
use super::{Decoders, Preview, TableOptions, limits, sheet};

pub(super) type Archive<'a> = ZipArchive<&'a mut dyn Stream>;

/// What a file holds once it is unpacked.
pub(super) enum Content<'a, 'b> {
    Text(Lines<'a>),
    Sheet(Box<dyn Rows + 'a>),
    /// A sigrok session.
    Session(&'a mut Archive<'b>),
}

/// Takes a file's content. Content borrows from its archive, so it is lent, not returned.
pub(super) type Consumer<'c> = &'c mut dyn FnMut(Content<'_, '_>, &mut Preview) -> Result<()>;

/// First bytes of formats that are not read, and what to do about each.
const FOREIGN: [(&[u8], &str); 7] = [
    (b"\xD0\xCF\x11\xE0", "an .xls or password-protected workbook; save it as .xlsx or CSV"),
    (b"\x1F\x8B", "a gzip file; unpack it first"),
    (b"7z\xBC\xAF", "a 7-Zip archive; unpack it first"),
    (b"%PDF", "a PDF document; export the data as CSV"),
    (b"\x89PNG", "an image; export the data as CSV"),
    (b"<SALEAE>", "Saleae's binary export; export the I2C analyser's table as CSV"),
    (b"\xFF\xFE\0\0", "UTF-32 text; save it as UTF-8"),
];

/// Unpacks `stream` and hands its content to `consume`.
pub(super) fn open(
    stream: &mut dyn Stream,
    decoders: Decoders,
    options: &TableOptions,
    preview: &mut Preview,
    consume: Consumer<'_>,
) -> Result<()> {
    let mut magic = Vec::new();
    Read::take(&mut *stream, 8).read_to_end(&mut magic).map_err(ImportError::unreadable)?;
    stream.rewind().map_err(ImportError::unreadable)?;
    if let Some((_, what)) = FOREIGN.iter().find(|(start, _)| magic.starts_with(start)) {
        return Err(ImportError::new(format!("this is {what}")));
    }
    if !magic.starts_with(b"PK\x03\x04") && !magic.starts_with(b"PK\x05\x06") {
        let lines = Lines::open(stream, decoders, options, preview)?;
        return consume(Content::Text(lines), preview);
    }

    let mut archive = ZipArchive::new(stream).map_err(damaged)?;
    let members = members(&mut archive)?;
    let has = |name: &str| members.iter().any(|(member, _)| member == name);
    if has("metadata") && has("version") {
        consume(Content::Session(&mut archive), preview)
    } else if has("xl/workbook.xml") {
        sheet::open(archive.into_inner(), &members, options, preview, consume)
    } else if has("content.xml") || has("xl/workbook.bin") {
        Err(ImportError::new("this is an .ods or .xlsb workbook; save it as .xlsx or CSV"))
    } else if has("meta.json") && has("digital-0.bin") {
        Err(ImportError::new("this is a Saleae session; export the I2C analyser's table as CSV"))
    } else {
        let names = members.into_iter().filter(|&(_, size)| size > 0).map(|(name, _)| name);
        let name = choose_part(names.collect(), "file", options, preview)?;
        preview.describe(format!("\"{}\" in a zip archive", excerpt(&name)));
        let mut file = member(&mut archive, &name)?;
        let lines = Lines::open(&mut file, decoders, options, preview)?;
        consume(Content::Text(lines), preview)
    }
}

/// Reads one member, never past the size that the archive's index states and the limit allowed.
pub(super) fn member<'a>(archive: &'a mut Archive<'_>, name: &str) -> Result<impl Read + 'a> {
    let file = archive.by_name(name).map_err(damaged)?;
    // One byte more lets the reader reach the end, where it verifies the checksum.
    let size = file.size().saturating_add(1);
    Ok(file.take(size))
}

/// The name and unpacked size of each member.
fn members(archive: &mut Archive<'_>) -> Result<Vec<(String, u64)>> {
    let mut members = Vec::new();
    for index in 0..archive.len() {
        let file = archive.by_index_raw(index).map_err(damaged)?;
        members.push((file.name().map_err(damaged)?.into_owned(), file.size()));
    }
    let total = members.iter().fold(0, |total: u64, (_, size)| total.saturating_add(*size));
    if total > limits::UNZIPPED_BYTES {
        return Err(ImportError::new(format!(
            "the archive unpacks to {}, and the limit is {}",
            limits::size(total),
            limits::size(limits::UNZIPPED_BYTES)
        )));
    }
    Ok(members)
}

fn damaged(cause: zip::result::ZipError) -> ImportError {
    ImportError::new(format!("the archive cannot be read: {cause}"))
}

/// The part that the options name, or the only one that can hold data.
pub(super) fn choose_part(
    mut names: Vec<String>,
    noun: &str,
    options: &TableOptions,
    preview: &mut Preview,
) -> Result<String> {
    if let Some(wanted) = &options.part {
        let is = |name: &str| name.trim().to_lowercase() == wanted.trim().to_lowercase();
        let exact = names.iter().any(|name| is(name));
        let fits = |name: &&String| is(name) || (!exact && name.rsplit('/').next().is_some_and(is));
        if let [name] = names.iter().filter(fits).collect::<Vec<_>>()[..] {
            preview.parts = names.iter().filter(|name| !is_metadata(name)).cloned().collect();
            return Ok(name.clone());
        }
    }
    if !names.iter().all(|name| is_metadata(name)) {
        names.retain(|name| !is_metadata(name));
    }
    preview.parts.clone_from(&names);
    let shown = quoted_list(&names);
    let message = match (&options.part, names.as_slice()) {
        (_, []) => return Err(ImportError::new(format!("it holds no {noun} with data"))),
        (None, [only]) => return Ok(only.clone()),
        (None, _) => format!("it holds several {noun}s; choose one of {shown}"),
        (Some(wanted), _) => format!("no one {noun} is named \"{wanted}\"; it holds {shown}"),
    };
    Err(ImportError::new(message).remedy(Remedy::Part(names)))
}

/// What phyphox, Sensor Logger and file managers put beside the data.
fn is_metadata(path: &str) -> bool {
    path.to_lowercase().split('/').any(|name| {
        name == "meta"
            || [".md", ".pdf", ".png", ".jpg", ".xml", ".html"].iter().any(|ending| name.ends_with(ending))
            || (name.starts_with('.') && name != ".")
            || ["__macosx", "metadata", "annotation", "readme"].iter().any(|s| name.starts_with(s))
    })
}
