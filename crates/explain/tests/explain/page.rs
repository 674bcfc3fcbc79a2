//! Opens pages in headless Chromium: `CHROMIUM` if it is set, and else the one on the `PATH`.

use std::process::{Command, Stdio};

use crate::{satisfied, script, unsolved};

const ATTACK: &str = "</script></title></svg>\"><img src=x onerror=document.documentElement.lang='ran'>";
const RAN: &str = "<html lang=\"ran\"";

/// The document once the page has loaded.
fn opened(page: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("page.html");
    std::fs::write(&file, page).unwrap();
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n");
    let programs = std::env::var("CHROMIUM")
        .map_or(["chromium", "chromium-browser", "google-chrome"].map(String::from).to_vec(), |set| {
            vec![set]
        });
    let output = programs.iter().find_map(|program| {
        Command::new(program)
            .args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"])
            .args(["--disable-background-networking", "--disable-component-update", "--dump-dom"])
            .args(is_root.then_some("--no-sandbox"))
            .arg(format!("--user-data-dir={}", folder.path().join("profile").display()))
            .arg(&file)
            .stdin(Stdio::null())
            .output()
            .ok()
    });
    let output = output.expect("Chromium is not on the PATH: install it, or set CHROMIUM");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn between<'a>(document: &'a str, start: &str, end: &str) -> &'a str {
    document.split_once(start).and_then(|(_, rest)| rest.split_once(end)).expect(start).0
}

#[test]
fn a_witness_is_shown_and_never_run() {
    let constant = ATTACK.replace('"', "\"\"");
    let body = format!(
        "(declare-const |{ATTACK}| String) (assert (= page (str.replace_all \"<b>?</b>\" \"?\" |{ATTACK}|)))\n\
         (assert (str.contains page \"{constant}\"))\n(assert (> (str.len page) (str.len |{ATTACK}|)))"
    );
    let values = [(ATTACK, ATTACK), ("page", &format!("<b>{ATTACK}</b>"))];
    let page = satisfied(&script("page", &body), &values).with_verdict(ATTACK, ATTACK).html();
    // The escaping must hold without the page's second defence.
    let undefended = page.replace("Content-Security-Policy", "none");
    let document = opened(&undefended);
    assert!(!document.contains(RAN) && !document.contains("<img") && !document.contains("<script"));

    let shown = ATTACK.replace('<', "&lt;").replace('>', "&gt;");
    assert!(between(&document, "<table id=\"witness\">", "</table>").contains(&shown));
    let graph = between(&document, "<svg id=\"graph\"", "</svg>");
    assert_eq!((graph.matches("<g class=\"node").count(), graph.matches("marker-end").count()), (3, 2));
    assert!(graph.contains("<tspan class=\"matched\">?</tspan>") && graph.contains(&shown));

    let unescaped = |page: &str| page.replace("</main>", ATTACK);
    assert!(opened(&unescaped(&undefended)).contains(RAN), "the attack works where it is not escaped");
    assert!(!opened(&unescaped(&page)).contains(RAN), "the policy stops it even then");
}

#[test]
fn the_boxes_of_a_large_graph_fit_the_page_and_do_not_overlap() {
    let mut random = fastrand::Rng::with_seed(300);
    let names: Vec<_> = (0..=300).map(|index| format!("x{index}")).collect();
    let equations = (1..=300).map(|index| {
        format!("(assert (= x{index} (str.replace_all x{} \"a\" x{})))\n", index - 1, random.usize(..index))
    });
    let page = unsolved(&script(&names.join(" "), &equations.collect::<String>())).html();
    let number = |text: &str, start: &str, end: &str| between(text, start, end).parse::<f64>().unwrap();
    assert!(number(between(&page, "<svg", ">"), "width=\"", "\"") < 1100.0);
    let (mut boxes, mut bottom) = (0, 0.0);
    for node in page.split("<g class=\"node").skip(1) {
        let top = between(node, "translate(", ")").split(' ').nth(1).unwrap().parse::<f64>().unwrap();
        assert!(top >= bottom);
        (boxes, bottom) = (boxes + 1, top + number(node, "height=\"", "\""));
    }
    assert_eq!(boxes, 301);
}

#[test]
fn a_phone_shows_the_page_with_no_sideways_scrolling_and_no_tiny_text() {
    let (input, result) = ("i".repeat(90), "W".repeat(90));
    let body = format!("(assert (= {result} (str.replace_all {input} \"?\" \"!\")))");
    let value = "w".repeat(200);
    let explanation =
        satisfied(&script(&format!("{input} {result}"), &body), &[(&input, &value), (&result, &value)]);
    let page =
        explanation.with_verdict("violated", &result).html().replace("Content-Security-Policy", "none");
    // A window cannot be made so narrow, but a frame can.
    let measure = "const page = this.contentDocument, graph = page.querySelector('svg'); \
                   document.title = [page.documentElement.scrollWidth <= 375, \
                   graph.getBoundingClientRect().width >= graph.viewBox.baseVal.width - 1]";
    let framed = page.replace('&', "&amp;").replace('"', "&quot;");
    let document = opened(&format!("<iframe width=375 onload=\"{measure}\" srcdoc=\"{framed}\"></iframe>"));
    assert_eq!(between(&document, "<title>", "</title>"), "true,true");
}
