//! The caps that the system puts on the memory of the process: `ulimit -v`, `ulimit -d` and cgroups.
//!
//! Passing one ends the process, so a query stops well before. The files are read only once the
//! process holds some mebibytes, and where they are missing there is no cap.

use std::fs::read_to_string;
use std::path::Path;
use std::sync::OnceLock;

/// Below this many bytes no cap is looked for.
const SMALL: usize = 4 << 20;

/// Whether the process, which holds `held` bytes, is near a cap.
pub(crate) fn is_near_cap(held: usize) -> bool {
    static LIMIT: OnceLock<Option<usize>> = OnceLock::new();
    // A table that doubles needs its old and its new block at once: three times its size.
    held > SMALL
        && LIMIT.get_or_init(|| Some(room()?.saturating_add(held) / 3)).is_some_and(|limit| held > limit)
}

/// Whether the process can take this many more bytes.
pub fn has_room_for(bytes: usize) -> bool {
    bytes <= SMALL || room().is_none_or(|room| bytes < room)
}

/// The bytes that the process may still take.
fn room() -> Option<usize> {
    let read = |file| read_to_string(file).unwrap_or_default();
    let (limits, status) = (read("/proc/self/limits"), read("/proc/self/status"));
    let caps = [
        (number_after(&limits, "Max address space"), "VmSize:"),
        (number_after(&limits, "Max data size"), "VmData:"),
        (cgroup_cap(Path::new("/sys/fs/cgroup"), &read("/proc/self/cgroup")), "VmRSS:"),
    ];
    let left = |(cap, used): (Option<usize>, &str)| {
        Some(cap?.saturating_sub(number_after(&status, used)?.saturating_mul(1024)))
    };
    caps.into_iter().filter_map(left).min()
}

fn number_after(text: &str, label: &str) -> Option<usize> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

/// The least cap of the groups in `membership` and of those above them.
fn cgroup_cap(root: &Path, membership: &str) -> Option<usize> {
    let mut caps = Vec::new();
    for line in membership.lines() {
        let (folder, file, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("", "memory.max", group),
            [_, "memory", group] => ("memory", "memory.limit_in_bytes", group),
            _ => continue,
        };
        for group in Path::new(group.trim_start_matches('/')).ancestors() {
            let text = read_to_string(root.join(folder).join(group).join(file)).unwrap_or_default();
            caps.extend(number_after(&text, ""));
        }
    }
    caps.into_iter().min()
}

#[test]
fn the_least_cap_above_a_group_counts() {
    let root = std::env::temp_dir().join(format!("tinamou-cgroup-{}", std::process::id()));
    std::fs::create_dir_all(root.join("outer/inner")).unwrap();
    std::fs::write(root.join("outer/memory.max"), "5000\n").unwrap();
    std::fs::write(root.join("outer/inner/memory.max"), "max\n").unwrap();
    let caps = ["0::/outer/inner\n", "0::/\n", "3:cpu:/outer\n"].map(|groups| cgroup_cap(&root, groups));
    std::fs::remove_dir_all(&root).unwrap();
    assert_eq!(caps, [Some(5000), None, None]);
}
