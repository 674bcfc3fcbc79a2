//! How to tell that a function is meant to protect a context.
//!
//! Most functions that change a dangerous letter do so for another purpose. So a flaw is only looked
//! for where the function treats the letter in the context's own way, or is named for the job.

use crate::contexts::Rule::{self, Always, Never};

pub struct Signs {
    pub context: &'static str,
    /// Inputs that break the context if they are left alone.
    pub threats: &'static [&'static str],
    /// The input of a flaw contains a match. This leaves out markup that the function writes on purpose.
    pub carrier: &'static str,
    /// A name that matches promises the whole context, if the function disarms one of the threats.
    pub name: &'static str,
    pub defences: &'static [Defence],
}

pub struct Defence {
    /// Inputs, each with what its output matches. A call that throws has the empty output.
    pub treats: &'static [(&'static str, &'static str)],
    /// What such a function is then expected to achieve, which is a part of the context's rule.
    /// `None` for all of it.
    pub goal: Option<Rule>,
}

const fn defence(treats: &'static [(&'static str, &'static str)], goal: Rule) -> Defence {
    Defence { treats, goal: Some(goal) }
}

const DROPS_PARENTS: &[(&str, &str)] = &[("q/../z", "^/?q/[/_]*z$"), ("q/z", "^/?q/z$")];

/// In the order of the contexts.
pub const SIGNS: &[Signs] = &[
    Signs {
        context: "html-text",
        threats: &["q<z", "q<b>z", "q<script>z</script>"],
        carrier: "<",
        name: "(?i)^_*(?:(?:escape|encode)_?(?:html|xml)|(?:html|xml)_?(?:escape|encode))$",
        defences: &[
            defence(&[("q<z", "(?i)^q&(?:lt|#0*60|#x0*3c);z$")], Never("<[A-Za-z]")),
            defence(&[("q<script>z</script>q", r"^q\s*z?\s*q$"), ("q/z", "^q/z$")], Never("(?i)<script")),
            defence(&[("q<script>z", r"^q\s*z$"), ("q/z", "^q/z$")], Never("(?i)<script")),
        ],
    },
    Signs {
        context: "html-attribute",
        threats: &["q\"z", "q'z"],
        carrier: "[\"']",
        name: "(?i)(?:escape|encode|saniti[sz]e)\\w*attr|attr\\w*(?:escape|encode)",
        defences: &[
            defence(&[("q\"z", "(?i)^q&(?:quot|#0*34|#x0*22);z$")], Never("\"")),
            defence(&[("q'z", "(?i)^q&(?:apos|#0*39|#x0*27);z$")], Never("'")),
        ],
    },
    Signs {
        context: "js-string",
        threats: &["q\"z", "q'z", "qz\\", "q\nz"],
        carrier: r#"["'\\\r\n]"#,
        name: "(?i)escape_?(?:js|javascript)(?:_?str|$)|(?:js|javascript)_?(?:string_?)?escape",
        defences: &[
            defence(&[("q\"z", r#"^q\\"z$"#)], Always(r#"^(?:[^\\"]|\\[^])*$"#)),
            defence(&[("q'z", r"^q\\'z$")], Always(r"^(?:[^\\']|\\[^])*$")),
            defence(&[("q\"z", r#"^"q\\"z"$"#)], Never(r#"^"(?:[^\\"]|\\[^])*(?:"[^]|\\"$)"#)),
            defence(&[("q'z", r"^'q\\'z'$")], Never(r"^'(?:[^\\']|\\[^])*(?:'[^]|\\'$)")),
        ],
    },
    Signs {
        context: "script-element",
        threats: &["q</script>z", "q<!--z"],
        carrier: "<",
        name: "(?i)escape_?(?:inline_?)?script",
        defences: &[defence(
            &[("q</script>z", r"(?i)q(?:<\\/|\\u003c|\\x3c|<\\u002f)"), ("q/z", "q/z")],
            Never("(?i)</script"),
        )],
    },
    Signs {
        context: "sql-string",
        threats: &["q'z"],
        carrier: "'",
        // MySQL's escapers have such names too, and are right to use backslashes.
        name: "[]",
        defences: &[
            Defence { treats: &[("q'z", "^q''z$")], goal: None },
            defence(&[("q'z", "^'q''z'$")], Never("^'(?:[^']|'')*'[^']")),
        ],
    },
    Signs {
        context: "shell-word",
        threats: &["q z", "q;z", "q'z", "q$(z)"],
        carrier: r"\W",
        name: "(?i)(?:escape|quote)_?(?:for_?)?(?:shell|sh$|bash)|(?:shell|^sh|bash)_?(?:escape|quote)",
        defences: &[
            Defence { treats: &[("q'z", r#"^'q'(?:\\'|"'")'z'$"#)], goal: None },
            Defence { treats: &[("q z", r"^q\\ z$"), ("q;z", r"^q\\;z$")], goal: None },
        ],
    },
    Signs {
        context: "path-segment",
        threats: &["q/z", "q\\z", "../qz", ".."],
        carrier: "[^]",
        name: "(?i)(?:saniti[sz]e|safe|secure|clean|valid)\\w*(?:file_?name|segment)|file_?name\\w*saniti",
        defences: &[],
    },
    Signs {
        context: "relative-path",
        threats: &["../qz", "q/../z", "/qz"],
        carrier: "[^]",
        name: "(?i)(?:saniti[sz]e|safe|secure)\\w*path$",
        // A new `../` shows the flaw better than a last `..` does.
        defences: &[
            defence(DROPS_PARENTS, Never(r"(?:^|/)\.\./")),
            defence(DROPS_PARENTS, Never(r"(?:^|/)\.\.$")),
        ],
    },
    Signs {
        context: "header-value",
        threats: &["q\r\nz", "q\nz", "q\rz"],
        carrier: r"[\r\n]",
        name: "(?i)(?:saniti[sz]e|safe|clean|escape|strip|remove)\\w*(?:header|crlf)|header\\w*(?:saniti|safe)",
        defences: &[defence(&[("q\r\nz", "^qz$"), ("q z", "^q z$")], Never(r"\r\n"))],
    },
    Signs {
        context: "url-component",
        threats: &["q&z", "q#z", "q z"],
        carrier: r"\W",
        name: "(?i)(?:escape|encode)_?(?:ur[il]_?component|(?:query_?)?param$)",
        defences: &[defence(&[("q&z", "^q%26z$")], Never("[&#]"))],
    },
    Signs {
        context: "local-redirect",
        threats: &["//qz.example", "https://qz.example", "/\\qz.example"],
        carrier: "[^]",
        name: "(?i)(?:saniti[sz]e|safe|local|clean|valid)\\w*(?:redirect|next|return_?(?:to|url))",
        defences: &[Defence {
            treats: &[("/qz", "^/qz$"), ("//qz.example", "^[/#]?$"), ("https://qz.example", "^[/#]?$")],
            goal: None,
        }],
    },
    Signs {
        context: "regex-literal",
        threats: &["q.z", "q*z", "q(z", "q\\"],
        carrier: r"\W",
        name: "(?i)(?:escape|quote)_?(?:string_?)?reg_?exp?$|reg_?exp?_?(?:escape|quote)",
        defences: &[Defence {
            treats: &[("q.z", r"^q\\\.z$"), ("q*z", r"^q\\\*z$"), ("q?z", r"^q\\\?z$"), ("q_z", "^q_z$")],
            goal: None,
        }],
    },
];
