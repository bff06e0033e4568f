//! Files of several shops. In OR-Library's layout, a line `instance NAME` and a description precede each.

use super::Shop;
use crate::import::reader::Reader;
use crate::import::word::{MAX_TASKS, Word};
use crate::import::{ImportError, Imported};

/// How many names an error lists.
const MOST_LISTED: usize = 100;

/// The shops of a file, which without `instance` lines is one.
pub(in crate::import) fn read(
    text: &str,
    read_one: fn(Reader<'_>) -> Result<Shop, ImportError>,
) -> Result<Vec<Shop>, ImportError> {
    let mut reader = Reader::new(text);
    // The preface is prose, in which a line may well start with a number.
    while reader.peek().is_some() && !reader.is_at_row() && name_at(&reader).is_none() {
        reader.skip_line();
    }
    if name_at(&reader).is_none() {
        return Ok(vec![read_one(Reader::new(text))?]);
    }
    let mut shops = Vec::new();
    while let Some(name) = name_at(&reader) {
        reader.skip_line();
        let is_in_instance = |reader: &Reader<'_>| reader.peek().is_some() && name_at(reader).is_none();
        let title = reader.clone();
        while is_in_instance(&reader) && !reader.is_at_row() {
            reader.skip_line();
        }
        // Titles may stack, as in `Instance list` above `instance one`.
        if name_at(&reader).is_some() && shops.is_empty() && !title.is_at("+++") {
            continue;
        }
        let start = reader.clone();
        while is_in_instance(&reader) {
            reader.skip_line();
        }
        shops.push(Shop { name: Some(name.text.to_owned()), ..read_one(start.up_to(&reader))? });
    }
    Ok(shops)
}

fn name_at<'a>(reader: &Reader<'a>) -> Option<Word<'a>> {
    let mut words = reader.line();
    words.next().filter(|first| first.text.eq_ignore_ascii_case("instance"))?;
    words.next().filter(|_| words.next().is_none())
}

/// One script, with `reset` between the shops. A shop without a name goes by its place, from 1.
pub(in crate::import) fn to_gco(shops: Vec<Shop>, wanted: Option<&str>) -> Result<Imported, ImportError> {
    let is_collection = shops.len() > 1;
    let names: Vec<String> = (1..)
        .zip(&shops)
        .map(|(place, shop)| shop.name.clone().unwrap_or_else(|| format!("{place}")))
        .collect();
    let picked = wanted.map(|wanted| pick(&names, wanted)).transpose()?;
    let mut imported = Imported::default();
    for (index, (mut shop, name)) in shops.into_iter().zip(names).enumerate() {
        if picked.is_some_and(|picked| picked != index) {
            continue;
        }
        if shop.jobs.iter().map(Vec::len).sum::<usize>() > MAX_TASKS {
            return Err(ImportError::new(format!("a shop may have at most {MAX_TASKS} operations")));
        }
        if !imported.script.is_empty() {
            imported.script += "\nreset\n\n";
        }
        shop.name = is_collection.then_some(name);
        imported.instances.extend(shop.name.clone().map(|name| (imported.script.len(), name)));
        imported.script += &shop.to_string();
        shop.doubts.iter().for_each(|&(place, doubt)| imported.warnings.add(place, doubt));
    }
    Ok(imported)
}

/// By name, or else by place.
fn pick(names: &[String], wanted: &str) -> Result<usize, ImportError> {
    let called = |is_match: fn(&str, &str) -> bool| -> Vec<usize> {
        (0..names.len()).filter(|&index| is_match(&names[index], wanted)).collect()
    };
    let exact = called(|name, wanted| name == wanted);
    let found = if exact.is_empty() { called(str::eq_ignore_ascii_case) } else { exact };
    let place = wanted.parse::<usize>().ok().filter(|place| (1..=names.len()).contains(place));
    match (&found[..], place) {
        (&[index], _) => Ok(index),
        (_, Some(place)) => Ok(place - 1),
        (&[first, second, ..], None) => Err(ImportError {
            help: Some(format!("pick one by its place in the file, such as {} or {}", first + 1, second + 1)),
            ..ImportError::new(format!("several instances are called `{wanted}`"))
        }),
        ([], None) => {
            let more = if names.len() > MOST_LISTED { ", …" } else { "" };
            let help = format!("the file has {}{more}", names[..names.len().min(MOST_LISTED)].join(", "));
            Err(ImportError {
                help: Some(help),
                ..ImportError::new(format!("there is no instance `{wanted}`"))
            })
        }
    }
}
