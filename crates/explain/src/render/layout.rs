//! Places boxes and routes the edges between them.
//!
//! A small graph is drawn in layers. One that is large, wide or cyclic is drawn as a listing, one box
//! to a row, with each value running down a lane on the left to the rows that use it. That stays as
//! narrow as the number of values that are live at once.

use std::fmt::Write;

const MOST_IN_LAYERS: usize = 30;
const WIDEST_LAYER: f64 = 1150.0;
const BOX_GAP: f64 = 24.0;
const LAYER_GAP: f64 = 48.0;
const ROW_GAP: f64 = 16.0;
const LANE_WIDTH: f64 = 14.0;
/// Lanes move closer together rather than take more than this.
const WIDEST_LANES: f64 = 380.0;

#[derive(Clone, Copy, Default)]
pub struct Rect {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

impl Rect {
    fn centre(self) -> f64 {
        self.x + self.width / 2.0
    }

    fn bottom(self) -> f64 {
        self.y + self.height
    }
}

pub struct Route {
    /// SVG path data.
    pub path: String,
    /// Where there is room for a label.
    pub label: Option<(f64, f64)>,
}

pub struct Layout {
    pub boxes: Vec<Rect>,
    pub routes: Vec<Route>,
}

/// `boxes` have their sizes. An edge leads from an operand to its user; a user's edges stand together.
pub fn layout(boxes: Vec<Rect>, edges: &[(usize, usize)]) -> Layout {
    let small = boxes.len() <= MOST_IN_LAYERS && edges.len() <= 2 * MOST_IN_LAYERS;
    let acyclic = edges.iter().all(|(from, to)| from < to);
    (small && acyclic)
        .then(|| layers(boxes.clone(), edges))
        .flatten()
        .unwrap_or_else(|| listing(boxes, edges))
}

fn layers(mut boxes: Vec<Rect>, edges: &[(usize, usize)]) -> Option<Layout> {
    let real = boxes.len();
    // Levels count up from the bottom, so each box stands just above its first user.
    let mut level = vec![0; real];
    for &(from, to) in edges.iter().rev() {
        level[from] = level[from].max(level[to] + 1);
    }
    // An edge passes each level in between through a box of no size.
    let mut chains = Vec::new();
    for &(from, to) in edges {
        let mut chain = vec![from];
        for between in (level[to] + 1..level[from]).rev() {
            chain.push(boxes.len());
            boxes.push(Rect::default());
            level.push(between);
        }
        chain.push(to);
        chains.push(chain);
    }
    let links: Vec<&[usize]> = chains.iter().flat_map(|chain| chain.windows(2)).collect();
    let mut rows = vec![Vec::new(); level.iter().max().map_or(0, |top| top + 1)];
    level.iter().enumerate().for_each(|(index, &level)| rows[level].push(index));
    for row in &mut rows {
        // A box wants to be above its users. Of two operands the earlier goes to the left.
        let wish = |index: usize| {
            let users = links.iter().enumerate().filter(|(_, link)| link[0] == index);
            mean(users.map(|(order, link)| boxes[link[1]].centre() + order as f64 / 1000.0))
        };
        let mut wishes: Vec<(usize, f64)> = row.iter().map(|&index| (index, wish(index))).collect();
        wishes.sort_by(|left, right| left.1.total_cmp(&right.1));
        let mut free = 0.0;
        for &(index, _) in &wishes {
            boxes[index].x = free;
            free += boxes[index].width + BOX_GAP;
        }
        let shift = mean(wishes.iter().map(|wish| wish.1)) - free / 2.0 + BOX_GAP / 2.0;
        row.iter().for_each(|&index| boxes[index].x += shift);
    }
    let left = boxes.iter().map(|rect| rect.x).fold(f64::INFINITY, f64::min);
    let mut top = 0.0;
    for row in rows.iter().rev() {
        let height = row.iter().map(|&index| boxes[index].height).fold(0.0, f64::max);
        for &index in row {
            boxes[index] = Rect { x: boxes[index].x - left, y: top, height, ..boxes[index] };
        }
        top += height + LAYER_GAP;
    }
    if boxes.iter().any(|rect| rect.x + rect.width > WIDEST_LAYER) {
        return None;
    }
    let routes = (0..chains.len()).map(|edge| curve(&boxes, &chains, edge)).collect();
    boxes.truncate(real);
    Some(Layout { boxes, routes })
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / f64::max(count, 1.0)
}

/// The edges into a box arrive at even distances, in the order of where they come from.
fn curve(boxes: &[Rect], chains: &[Vec<usize>], edge: usize) -> Route {
    let chain = &chains[edge];
    let source = |edge: usize| (boxes[chains[edge][chains[edge].len() - 2]].centre(), edge);
    let rivals: Vec<usize> =
        (0..chains.len()).filter(|&other| chains[other].last() == chain.last()).collect();
    let rank = rivals.iter().filter(|&&other| source(other) < source(edge)).count();
    let port_of = |rect: Rect| rect.x + rect.width * (rank + 1) as f64 / (rivals.len() + 1) as f64;
    // An edge goes straight down if it can.
    let (start, margin) = (boxes[chain[0]], f64::min(40.0, boxes[chain[0]].width / 2.0));
    let mut x = port_of(boxes[chain[1]]).max(start.x + margin).min(start.x + start.width - margin);
    let mut y = start.bottom();
    let (mut path, mut label) = (format!("M{x:.0} {y:.0}"), None);
    for &next in &chain[1..] {
        let rect = boxes[next];
        let port = port_of(rect);
        let (middle, end) = (y + LAYER_GAP / 2.0, rect.y);
        _ = write!(
            path,
            "C{x:.0} {middle:.0} {port:.0} {:.0} {port:.0} {:.0}V{end:.0}",
            middle - 8.0,
            end - 8.0
        );
        label = Some(((x + port) / 2.0, middle - 4.0));
        (x, y) = (port, rect.bottom());
        if Some(&next) != chain.last() {
            _ = write!(path, "V{y:.0}");
        }
    }
    Route { path, label }
}

fn listing(mut boxes: Vec<Rect>, edges: &[(usize, usize)]) -> Layout {
    // The rows that each value's lane spans, and the lanes: the one nearest to the boxes that is free.
    let mut spans: Vec<(usize, usize)> = (0..boxes.len()).map(|index| (index, index)).collect();
    let mut has_lane = vec![false; boxes.len()];
    // One edge from the row above needs no lane.
    let is_direct = |arriving: &[(usize, usize)], rank: usize| {
        arriving.iter().position(|&(from, to)| from + 1 == to) == Some(rank)
    };
    let by_user = || edges.chunk_by(|left, right| left.1 == right.1);
    let in_lanes = by_user()
        .flat_map(|all| (0..all.len()).filter(move |&at| !is_direct(all, at)).map(move |at| all[at]));
    for (from, to) in in_lanes {
        spans[from] = (spans[from].0.min(to), spans[from].1.max(to));
        has_lane[from] = true;
    }
    let mut order: Vec<usize> = (0..boxes.len()).filter(|&index| has_lane[index]).collect();
    order.sort_by_key(|&index| spans[index]);
    let (mut lanes, mut taken_until) = (vec![0; boxes.len()], Vec::<usize>::new());
    for index in order {
        let (first, last) = spans[index];
        let is_free = |&until: &usize| until < first || (until == first && first == index);
        lanes[index] = taken_until.iter().position(is_free).unwrap_or(taken_until.len());
        taken_until.resize(taken_until.len().max(lanes[index] + 1), 0);
        taken_until[lanes[index]] = last;
    }
    let lane_width = LANE_WIDTH.min(WIDEST_LANES / taken_until.len().max(1) as f64);
    let left = 20.0 + lane_width * taken_until.len() as f64;
    let (width, mut top) = (boxes.iter().map(|rect| rect.width).fold(0.0, f64::max), 0.0);
    for rect in &mut boxes {
        *rect = Rect { x: left, y: top, width, ..*rect };
        top += rect.height + ROW_GAP;
    }
    let mut routes = Vec::new();
    for arriving in by_user() {
        for (rank, &(from, to)) in arriving.iter().enumerate() {
            if is_direct(arriving, rank) {
                let path = format!("M{:.1} {:.0}v{ROW_GAP}", left + 24.0, boxes[from].bottom());
                routes.push(Route { path, label: None });
                continue;
            }
            let lane = left - 20.0 - lane_width * lanes[from] as f64;
            let start = boxes[from].bottom() - 6.0;
            let end =
                boxes[to].y + (boxes[to].height - 8.0) * (rank + 1) as f64 / (arriving.len() + 1) as f64;
            let turn = 6.0_f64.copysign(end - start);
            let path = format!(
                "M{left:.1} {start:.0}H{:.1}q-6 0 -6 {turn}V{:.0}q0 {turn} 6 {turn}H{left:.1}",
                lane + 6.0,
                end - turn
            );
            routes.push(Route { path, label: None });
        }
    }
    Layout { boxes, routes }
}
