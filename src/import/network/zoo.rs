//! The Internet Topology Zoo's networks, in GML. They state speeds for some links, and no delays.

use rustc_hash::FxHashMap;

use super::gml::{self, Entry};
use super::topology::{self, Edge, Node};
use super::{Bandwidth, Link, Network};
use crate::import::{ImportError, Warnings};
use crate::model::Decimal;

/// For a file that states no speed at all. REPETITA converts the Zoo with the same.
const USUAL_KBPS: i32 = 1_000_000;

pub(in crate::import) fn read(text: &str, warnings: &mut Warnings) -> Result<Network, ImportError> {
    let file = gml::parse(text)?;
    let mut graphs = file.iter().filter(|entry| entry.is("graph") && entry.value.is_none());
    let graph = graphs.next().ok_or_else(|| ImportError::new("the file ends before any `graph [`"))?;
    if let Some(second) = graphs.next() {
        return Err(second.key.error("only a file of one graph can be read"));
    }
    let all = |key| graph.entries.iter().filter(move |entry| entry.is(key));
    let (mut nodes, mut indices) = (Vec::new(), FxHashMap::default());
    for node in all("node") {
        let id = whole(node, "id")?;
        if indices.insert(id, nodes.len()).is_some() {
            return Err(node.key.error(format!("an earlier node has the id {id} too")));
        }
        let label = node
            .get("label")
            .map(|label| html_escape::decode_html_entities(label.text).into_owned())
            .unwrap_or_default();
        nodes.push(Node { id, label, place: node.key });
    }
    let is_two_way = graph.get("directed").is_none() || whole(graph, "directed")? == 0;
    let speeds = all("edge").map(kbps).collect::<Result<Vec<_>, _>>()?;
    let lowest = speeds.iter().flatten().min().copied();
    let treatment = match lowest {
        Some(lowest) => format!("a link has no speed, so it gets the file's lowest, {}", Bandwidth(lowest)),
        None => format!("no link has a speed, so each gets {}", Bandwidth(USUAL_KBPS.into())),
    };
    let mut edges = Vec::new();
    for (edge, speed) in all("edge").zip(speeds) {
        let end = |key| {
            let id = whole(edge, key)?;
            let unknown =
                || edge.get(key).unwrap_or(edge.key).error(format!("there is no node with the id {id}"));
            indices.get(&id).copied().ok_or_else(unknown)
        };
        let is_built = is_built(edge, warnings);
        if speed.is_none() && is_built {
            warnings.add(edge.key.start(), &treatment);
        }
        let kbps = speed.or(lowest).unwrap_or(USUAL_KBPS.into());
        let remark = speed.is_none().then_some("the file has no speed");
        let link = Link { kbps, delay: Decimal::ZERO, window: None, remark };
        edges.push(Edge {
            ends: [end("source")?, end("target")?],
            is_two_way,
            is_built,
            link,
            place: edge.key,
        });
    }
    let preamble =
        format!("# A GML network, without delays. Nodes: {}. Edges: {}.", nodes.len(), edges.len());
    topology::network(preamble, &nodes, &edges, warnings)
}

/// `LinkStatus` is free text, as are the notes from which the Zoo took it.
fn is_built(edge: &Entry<'_>, warnings: &mut Warnings) -> bool {
    const UNBUILT: [&str; 6] = ["plan", "future", "construction", "propos", "progress", "development"];
    const LIVE: [&str; 7] = ["", "active", "current", "existing", "live", "operational", "in service"];
    let text = |key| edge.get(key).map(|word| word.text.trim().to_lowercase()).unwrap_or_default();
    let (status, notes) = (text("LinkStatus"), text("LinkNote") + " " + &text("LinkLabel"));
    if UNBUILT.iter().any(|word| status.contains(word)) {
        warnings.add(edge.key.start(), "a link that is only planned or being built is left out");
        return false;
    } else if !LIVE.contains(&&*status) {
        warnings.add(edge.key.start(), "a link has an unknown `LinkStatus`, and is taken as live");
    } else if status.is_empty()
        && ["planned", "future", "construction"].iter().any(|word| notes.contains(word))
    {
        warnings.add(edge.key.start(), "a link's note suggests that it is only planned; it is taken as live");
    }
    true
}

fn whole(list: &Entry<'_>, key: &str) -> Result<i64, ImportError> {
    let word =
        list.get(key).ok_or_else(|| list.key.error(format!("this {} has no `{key}`", list.key.text)))?;
    word.text.parse().map_err(|_| word.error(format!("`{key}` must be a whole number")))
}

/// `LinkSpeedRaw` is in bits a second. The Zoo derives it from `LinkSpeed` and `LinkSpeedUnits`.
fn kbps(edge: &Entry<'_>) -> Result<Option<Decimal>, ImportError> {
    let kbps = match (edge.get("LinkSpeedRaw"), edge.get("LinkSpeed"), edge.get("LinkSpeedUnits")) {
        (Some(raw), ..) => raw.amount(1, -3, "the link's speed")?,
        (None, Some(speed), Some(unit)) => {
            let mut shifts = [("K", 0), ("M", 3), ("G", 6), ("T", 9)].into_iter();
            let known = shifts.find(|(letter, _)| letter.eq_ignore_ascii_case(unit.text));
            let (_, shift) = known.ok_or_else(|| unit.error("a speed's unit is K, M, G or T"))?;
            speed.amount(1, shift, "the link's speed")?
        }
        _ => return Ok(None),
    };
    Ok(Some(kbps).filter(|&kbps| kbps > Decimal::ZERO))
}
