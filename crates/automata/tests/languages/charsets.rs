use fastrand::Rng;
use tinamou_automata::{CharSet, MAX_CHAR, partition};

/// The characters at which the representation changes, and their neighbours.
const POINTS: [u32; 12] = [0, 1, 63, 64, 126, 127, 128, 129, 0xD800, 0x10000, MAX_CHAR - 1, MAX_CHAR];

fn random_ranges(rng: &mut Rng) -> Vec<(u32, u32)> {
    (0..rng.usize(..4)).map(|_| (POINTS[rng.usize(..12)], POINTS[rng.usize(..12)])).collect()
}

#[test]
fn operations_agree_with_lists_of_ranges() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..2000 {
        let lists = [random_ranges(&mut rng), random_ranges(&mut rng)];
        let [left, right] = lists.clone().map(CharSet::from_ranges);
        let classes = partition([(left, 0), (right, 1)]);
        for char in POINTS {
            let [a, b] =
                [0, 1].map(|side| lists[side].iter().any(|&(low, high)| (low..=high).contains(&char)));
            let found = [left, !left, left & right, left | right, left - right].map(|set| set.contains(char));
            assert_eq!(found, [a, !a, a && b, a || b, a && !b]);
            let labels: Vec<usize> = classes
                .iter()
                .filter(|class| class.0.contains(char))
                .flat_map(|class| class.1.to_vec())
                .collect();
            assert_eq!(labels, (0..2).filter(|&side| [a, b][side]).collect::<Vec<_>>());
        }
        assert_eq!(CharSet::from_ranges(left.ranges()), left, "a set has one representation");
        assert_eq!((left & right) | (left - right), left);
        assert_eq!(left.pick().is_some_and(|char| left.contains(char)), !left.is_empty());
    }
}
