//! Depth, diamond index and l-length.

use crate::{json, script, unsolved};

fn measures(script: &str) -> [u64; 3] {
    let json = json(&unsolved(script));
    ["depth", "diamond_index", "l_length"].map(|key| json[key].as_u64().unwrap())
}

/// For each vertex its subject and its replacement, if it is defined.
type Graph = [Option<[usize; 2]>];

fn written(graph: &Graph, order: impl Iterator<Item = usize>) -> String {
    let names: Vec<_> = (0..graph.len()).map(|vertex| format!("x{vertex}")).collect();
    let equations = order.filter_map(|vertex| {
        let [subject, by] = graph[vertex]?;
        Some(format!("(assert (= x{vertex} (str.replace_all x{subject} \"a\" x{by})))\n"))
    });
    script(&names.join(" "), &equations.collect::<String>())
}

/// A chain of `count` diamonds, each of two parallel edges.
fn diamonds(count: usize) -> String {
    let graph: Vec<_> = (0..=count).map(|vertex| Some([vertex.checked_sub(1)?; 2])).collect();
    written(&graph, 0..=count)
}

#[test]
fn the_papers_examples_have_its_figures() {
    assert_eq!(measures(&script("x", "(assert (str.in_re x re.all))")), [0, 0, 0]);
    let two_steps =
        r#"(assert (= x2 (str.replace_all x1 "0" y1))) (assert (= x3 (str.replace_all x2 "1" y2)))"#;
    assert_eq!(measures(&script("x1 x2 x3 y1 y2", two_steps)), [2, 0, 2]);
    assert_eq!(measures(&diamonds(3)), [3, 3, 3]);
    assert_eq!(measures(include_str!("../../../../examples/template.smt2")), [2, 0, 2]);
}

#[test]
fn a_graph_with_exponentially_many_paths_is_measured() {
    assert_eq!(measures(&diamonds(20_000)), [20_000; 3]);
}

#[test]
fn the_program_is_measured_as_written() {
    let nested =
        r#"(assert (= "" (str.replace_all (str.replace_all x "a" "b") "c" (str.replace_all y "a" "b"))))"#;
    assert_eq!(measures(&script("x y", nested)), [2, 0, 2], "equal constants form no diamond");
    let folded = r#"(assert (= x (str.replace_all "abc" "z" "y")))"#;
    assert_eq!(measures(&script("x", folded)), [1, 0, 1]);
    let copied = r#"(assert (= y z)) (assert (= x (str.replace_all y "a" z)))"#;
    assert_eq!(measures(&script("x y z", copied)), [1, 1, 1]);
    assert_eq!(measures(&script("x y", "(assert (= x (str.++ y \"-\" y)))")), [1, 1, 1]);
}

/// Every path from `vertex`, as the side taken and the vertex reached at each step.
fn paths(graph: &Graph, vertex: usize) -> Vec<Vec<(usize, usize)>> {
    let mut all = vec![Vec::new()];
    for (side, next) in graph[vertex].into_iter().flatten().enumerate() {
        all.extend(paths(graph, next).into_iter().map(|rest| [vec![(side, next)], rest].concat()));
    }
    all
}

/// The longest sequence of diamonds that can be reached from `vertex`.
fn diamond_sequence(graph: &Graph, vertex: usize) -> usize {
    let mut ends = std::collections::BTreeSet::new();
    for source in paths(graph, vertex).iter().map(|path| path.last().map_or(vertex, |step| step.1)) {
        let from_source = paths(graph, source);
        for (first, second) in from_source.iter().flat_map(|a| from_source.iter().map(move |b| (a, b))) {
            let (Some((end, inner)), Some((other_end, other_inner))) =
                (first.split_last(), second.split_last())
            else {
                continue;
            };
            let disjoint = inner.iter().all(|step| other_inner.iter().all(|other| step.1 != other.1));
            if first != second && end.1 == other_end.1 && disjoint {
                ends.insert(end.1);
            }
        }
    }
    ends.into_iter().map(|end| 1 + diamond_sequence(graph, end)).max().unwrap_or(0)
}

#[test]
fn the_measures_agree_with_the_definitions_on_random_graphs() {
    let (mut random, mut greatest_index) = (fastrand::Rng::with_seed(6), 0);
    for _ in 0..1500 {
        let reach = random.usize(2..7);
        let graph: Vec<_> = (0..random.usize(1..10))
            .map(|vertex: usize| {
                let defined = vertex > 0 && random.usize(..4) > 0;
                defined.then(|| [(); 2].map(|()| random.usize(vertex.saturating_sub(reach)..vertex)))
            })
            .collect();
        let all: Vec<_> = (0..graph.len()).flat_map(|vertex| paths(&graph, vertex)).collect();
        let expected = [
            all.iter().map(Vec::len).max(),
            (0..graph.len()).map(|vertex| diamond_sequence(&graph, vertex)).max(),
            all.iter().map(|path| path.iter().filter(|step| step.0 == 0).count()).max(),
        ];
        let mut order: Vec<_> = (0..graph.len()).collect();
        random.shuffle(&mut order);
        let found = measures(&written(&graph, order.into_iter()));
        assert_eq!(found, expected.map(|value| value.unwrap() as u64), "{graph:?}");
        greatest_index = greatest_index.max(found[1]);
    }
    assert!(greatest_index >= 4);
}
