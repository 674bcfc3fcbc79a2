//! Cuts overlapping sets of characters into disjoint ones.

use std::collections::BTreeSet;

use smallvec::SmallVec;

use super::CharSet;
use super::wide::Wide;
use crate::{Char, Numbering};

/// With more sets that divide the letters above ASCII, refining one by one would intern too many sets.
const MAX_REFINED_WIDE: usize = 32;

type Classes<T> = Vec<(CharSet, SmallVec<[T; 4]>)>;

/// Disjoint sets that cover the labelled ones, each with the labels of the sets that hold it, in order.
pub fn partition<T: Copy>(labelled: impl IntoIterator<Item = (CharSet, T)>) -> Classes<T> {
    let labelled: SmallVec<[(CharSet, T); 16]> = labelled.into_iter().collect();
    let is_divided = |set: CharSet| set.wide != Wide::EMPTY && set.wide != Wide::ALL;
    if labelled.iter().filter(|entry| is_divided(entry.0)).count() > MAX_REFINED_WIDE {
        by_sweeping(&labelled)
    } else {
        by_refining(&labelled)
    }
}

/// Walks along the alphabet, and notes between any two ends of ranges which sets are open.
fn by_sweeping<T: Copy>(labelled: &[(CharSet, T)]) -> Classes<T> {
    // Equal sets open and close together, so each is swept once.
    let (mut sets, mut places) = (Numbering::default(), Vec::<Vec<usize>>::new());
    for (place, &(set, _)) in labelled.iter().enumerate() {
        let index = sets.number(set) as usize;
        places.resize(sets.keys().len(), Vec::new());
        places[index].push(place);
    }
    let mut ends: Vec<(Char, usize)> = Vec::new();
    for (index, set) in sets.keys().iter().enumerate() {
        ends.extend(set.ranges().into_iter().flat_map(|(low, high)| [(low, index), (high + 1, index)]));
    }
    ends.sort_unstable();
    let (mut open, mut holders) = (BTreeSet::new(), Numbering::<Vec<usize>>::default());
    let mut ranges: Vec<Vec<(Char, Char)>> = Vec::new();
    for pair in ends.windows(2) {
        let ((low, index), (next, _)) = (pair[0], pair[1]);
        if !open.remove(&index) {
            open.insert(index);
        }
        if low < next && !open.is_empty() {
            let class = holders.number(open.iter().copied().collect()) as usize;
            ranges.resize(holders.keys().len(), Vec::new());
            ranges[class].push((low, next - 1));
        }
    }
    let labels = holders.keys().iter().map(|indices| {
        let mut own: Vec<usize> = indices.iter().flat_map(|&index| &places[index]).copied().collect();
        own.sort_unstable();
        own.into_iter().map(|place| labelled[place].1).collect()
    });
    ranges.into_iter().map(CharSet::from_ranges).zip(labels).collect()
}

fn by_refining<T: Copy>(labelled: &[(CharSet, T)]) -> Classes<T> {
    let mut classes: Classes<T> = Vec::new();
    let mut covered = CharSet::EMPTY;
    for &(set, label) in labelled {
        let mut shared = set & covered;
        for index in 0..classes.len() {
            if shared.is_empty() {
                break;
            }
            let common = classes[index].0 & shared;
            if common.is_empty() {
                continue;
            }
            if common != classes[index].0 {
                classes.push((classes[index].0 - common, classes[index].1.clone()));
                classes[index].0 = common;
            }
            classes[index].1.push(label);
            shared = shared - common;
        }
        if !set.is_subset(covered) {
            classes.push((set - covered, smallvec::smallvec![label]));
            covered |= set;
        }
    }
    classes
}

#[test]
fn sweeping_and_refining_give_the_same_classes() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let mut range = || (rng.u32(120..140), rng.u32(120..140));
        let mut labelled: Vec<_> =
            (0..6).map(|label| (CharSet::from_ranges([range(), range()]), label)).collect();
        labelled.extend(rng.bool().then_some((labelled[1].0, 6)));
        let [swept, refined] = [by_sweeping(&labelled), by_refining(&labelled)].map(|mut classes| {
            classes.sort_by_key(|class| class.0.first());
            classes
        });
        assert_eq!(swept, refined);
        let sets = || labelled.iter().map(|entry| entry.0);
        assert_eq!(CharSet::union(sets()), sets().fold(CharSet::EMPTY, |all, set| all | set));
        assert_eq!(CharSet::are_disjoint(sets()), swept.iter().all(|class| class.1.len() == 1));
    }
}
