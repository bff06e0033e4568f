//! REPETITA's graphs: a table of nodes, then one of directed edges, with speeds in kbps and delays in microseconds.
//!
//! Those that were made from Rocketfuel's maps have milliseconds, and do not say so.

use super::topology::{self, Edge, Node};
use super::{Link, Network};
use crate::import::reader::Reader;
use crate::import::{ImportError, Warnings};
use crate::model::Decimal;

/// No link of a backbone takes more milliseconds.
const LONGEST_DELAY_IN_MS: i128 = 200;

pub(in crate::import) fn read(text: &str, warnings: &mut Warnings) -> Result<Network, ImportError> {
    let mut reader = Reader::of_words(text);
    while reader.peek().is_some() && !is_at_table(&reader, "NODES") {
        reader.skip_line();
    }
    let (mut nodes, mut has_positions) = (Vec::new(), false);
    let count = open_table(&mut reader, "NODES")?;
    while !is_at_table(&reader, "EDGES") {
        let place = reader.word("the table EDGES")?;
        nodes.push(Node { id: nodes.len() as i64, label: place.text.to_owned(), place });
        for _ in 0..2 {
            has_positions |=
                reader.word_in_line("the node's x and y")?.text.contains(|c| matches!(c, '1'..='9'));
        }
        reader.end_record("a node, which has a label without spaces, an x and a y")?;
    }
    vet_count(&reader, count, nodes.len(), "nodes")?;
    let mut edges = Vec::new();
    let count = open_table(&mut reader, "EDGES")?;
    while reader.peek().is_some() {
        let edge = read_edge(&mut reader, nodes.len())?;
        if edge.link.kbps == Decimal::ZERO {
            warnings.add(edge.place.start(), "a link has speed 0, so it carries nothing");
        }
        edges.push(edge);
    }
    vet_count(&reader, count, edges.len(), "edges")?;
    if !has_positions && is_from_rocketfuel(&nodes, &edges) {
        let message = "the delays are read as milliseconds, as in the Rocketfuel graphs, since all are small \
                       and no node has a position; for microseconds, give a node one";
        warnings.add(edges[0].place.start(), message);
        edges.iter_mut().for_each(|edge| edge.link.delay = edge.link.delay.times(1000));
    }
    let preamble = format!("# A REPETITA network. Nodes: {}. Edges: {}.", nodes.len(), edges.len());
    topology::network(preamble, &nodes, &edges, warnings)
}

/// The graphs from the Topology Zoo may lack positions too, but their labels start with the node's number.
fn is_from_rocketfuel(nodes: &[Node<'_>], edges: &[Edge<'_>]) -> bool {
    let longest = edges.iter().map(|edge| edge.link.delay.billionths() / 1000).max().unwrap_or(0);
    (1..=LONGEST_DELAY_IN_MS).contains(&longest)
        && !nodes.iter().all(|node| node.label.starts_with(&format!("{}_", node.id)))
}

fn is_at_table(reader: &Reader<'_>, heading: &str) -> bool {
    reader.peek().is_some_and(|word| word.text.eq_ignore_ascii_case(heading)) && reader.line().count() <= 2
}

/// Moves past the heading and the names of the columns. Returns the count of rows, which early files leave out.
fn open_table(reader: &mut Reader<'_>, heading: &str) -> Result<Option<usize>, ImportError> {
    reader.word(format_args!("the table {heading}"))?;
    let count =
        reader.peek_in_line().map(|_| reader.count(format_args!("the number of {heading}"))).transpose()?;
    reader.end_record(heading)?;
    let columns = if heading == "NODES" { "label x y" } else { "label src dest weight bw delay" };
    if reader.is_at(&columns.replace(' ', "")) {
        reader.skip_line();
    } else if let Some(word) = reader.peek().filter(|word| word.text.eq_ignore_ascii_case("label")) {
        return Err(word.error(format!("expected the columns `{columns}`")));
    }
    Ok(count)
}

fn vet_count(
    reader: &Reader<'_>,
    stated: Option<usize>,
    found: usize,
    rows: &str,
) -> Result<(), ImportError> {
    match stated.filter(|&stated| stated != found) {
        Some(stated) if stated > found && reader.peek().is_none() => {
            Err(reader.last().error(format!("the file ends before the last of its {stated} {rows}")))
        }
        Some(stated) => {
            Err(reader.last().error(format!("the table has {found} {rows}, but its heading says {stated}")))
        }
        None => Ok(()),
    }
}

fn read_edge<'a>(reader: &mut Reader<'a>, nodes: usize) -> Result<Edge<'a>, ImportError> {
    let place = reader.word("an edge")?;
    let mut ends = [0; 2];
    for (end, what) in ends.iter_mut().zip(["the edge's source", "the edge's destination"]) {
        *end = reader.word_in_line(what)?.count(what)?;
        if *end >= nodes {
            return Err(reader
                .last()
                .error(format!("there is no node {end}: the {nodes} nodes count from 0")));
        }
    }
    // The weight steers shortest-path routing, where gcdo chooses routes itself.
    reader.word_in_line("the edge's weight")?;
    let kbps = reader.word_in_line("the edge's bandwidth")?.amount(1, 0, "the edge's bandwidth")?;
    let delay = reader.word_in_line("the edge's delay")?.amount(1, -6, "the edge's delay in seconds")?;
    reader.end_record("an edge")?;
    Ok(Edge {
        ends,
        is_two_way: false,
        is_built: true,
        link: Link { kbps, delay, window: None, remark: None },
        place,
    })
}
