//! Graphs whose links are always up: what GML and REPETITA files describe.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;

use super::{Link, Network};
use crate::import::word::Word;
use crate::import::{ImportError, Warnings};
use crate::model::Decimal;

/// With room for a number, within the limit on a script's names.
const MOST_LABEL_BYTES: usize = 900;

pub(super) struct Node<'a> {
    pub id: i64,
    pub label: String,
    pub place: Word<'a>,
}

pub(super) struct Edge<'a> {
    /// Indices of nodes.
    pub ends: [usize; 2],
    pub is_two_way: bool,
    pub is_built: bool,
    pub link: Link,
    pub place: Word<'a>,
}

pub(super) fn network(
    preamble: String,
    nodes: &[Node<'_>],
    edges: &[Edge<'_>],
    warnings: &mut Warnings,
) -> Result<Network, ImportError> {
    let names = names(nodes, warnings)?;
    let mut links: BTreeMap<_, Vec<Link>> = BTreeMap::new();
    let mut is_linked = vec![false; nodes.len()];
    let mut planned = Vec::new();
    for &Edge { ends: [source, target], is_two_way, is_built, link, place } in edges {
        if source == target {
            warnings.add(place.start(), "a link from a node to itself is left out");
            continue;
        }
        (is_linked[source], is_linked[target]) = (true, true);
        if !is_built {
            planned.push(([source, target].map(|node| names[node].clone()), is_two_way, link));
            continue;
        }
        let mut is_parallel = false;
        for (from, to) in [(source, target), (target, source)].into_iter().take(1 + usize::from(is_two_way)) {
            match &mut links.entry((names[from].clone(), names[to].clone())).or_default()[..] {
                [known] => {
                    (known.kbps, known.delay) = (known.kbps + link.kbps, known.delay.max(link.delay));
                    known.remark = Some("parallel links, as one");
                    is_parallel = true;
                    if known.kbps > Decimal::MAX {
                        return Err(
                            place.error("the speeds of these parallel links add up to over 10^15 kbps")
                        );
                    }
                }
                _ => _ = links.insert((names[from].clone(), names[to].clone()), vec![link]),
            }
        }
        if is_parallel {
            let message =
                "parallel links become one, with the sum of their speeds and the longest of their delays";
            warnings.add(place.start(), message);
        }
    }
    for (node, _) in nodes.iter().zip(is_linked).filter(|(_, is_linked)| !is_linked) {
        warnings.add(node.place.start(), "a node without links is left out");
    }
    Ok(Network { planned, ..Network::new(preamble, links) })
}

/// A different name for each node: its label, spelled as a script would spell it, or else its id.
fn names(nodes: &[Node<'_>], warnings: &mut Warnings) -> Result<Vec<String>, ImportError> {
    let tidy = |node: &Node<'_>| {
        let label =
            node.label.replace(|character: char| character.is_whitespace() || character.is_control(), " ");
        if label.trim().is_empty() { node.id.to_string() } else { label.trim().nfc().collect() }
    };
    let labels: Vec<String> = nodes.iter().map(tidy).collect();
    let mut bearers: FxHashMap<&str, usize> = FxHashMap::default();
    labels.iter().for_each(|label| *bearers.entry(label).or_default() += 1);
    let (mut names, mut taken) = (Vec::new(), FxHashSet::default());
    for (node, label) in nodes.iter().zip(&labels) {
        if label.len() > MOST_LABEL_BYTES {
            return Err(node
                .place
                .error(format!("a node's label may have at most {MOST_LABEL_BYTES} bytes")));
        }
        let mut name = label.clone();
        if bearers[label.as_str()] > 1 {
            warnings.add(node.place.start(), "nodes that share a label are called LABEL_ID, as in None_7");
            name = format!("{label}_{}", node.id);
        }
        if !taken.insert(name.clone()) {
            return Err(node.place.error(format!("two nodes would be called `{name}`: change a label")));
        }
        names.push(name);
    }
    Ok(names)
}
