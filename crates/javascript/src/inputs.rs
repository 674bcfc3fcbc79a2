//! Which parameters of the checked function are inputs, and what the others get.
//!
//! The choice is written as JavaScript: a function from the inputs to the list of arguments.

use engine::ir::{Code, Expr, Node, Var};
use engine::{Error, Request, Result};

use crate::details::{Details, Parameter, Sort};

/// The members that a string has. Reading another one shows that a parameter is no string.
const OF_STRINGS: &str = "length constructor toString valueOf hasOwnProperty at charAt charCodeAt codePointAt concat endsWith includes \
    indexOf isWellFormed lastIndexOf localeCompare match matchAll normalize padEnd padStart repeat replace replaceAll search slice split \
    startsWith substr substring toLocaleLowerCase toLocaleUpperCase toLowerCase toUpperCase toWellFormed trim trimEnd trimLeft trimRight \
    trimStart";

#[derive(Default)]
pub struct Inputs {
    pub names: Vec<String>,
    /// Those that were not declared as strings.
    pub untyped: Vec<String>,
    pub assumes: Vec<String>,
    /// The code of each argument: for all calls, and for one call.
    arguments: Vec<(String, String)>,
}

#[derive(Default)]
struct Uses {
    as_object: bool,
    /// Or in a way that may tell a string from other things.
    as_string: bool,
}

fn is_of_strings(name: &str) -> bool {
    OF_STRINGS.split_whitespace().any(|own| own == name)
}

/// The `first` parameter is likely a string, so handing it to another function speaks for that too.
fn find_uses(node: &Node, (var, is_first): (&Var, bool), uses: &mut Uses) {
    let is_it = |node: &Node| matches!(&node.expr, Expr::Get(own) if own == var);
    match &node.expr {
        Expr::Member(parts) | Expr::Method(parts, _) if is_it(&parts[0]) => {
            let is_only_of_strings = |name: String| {
                ["replace", "char", "trim", "split", "Case", "With"].iter().any(|part| name.contains(part))
            };
            uses.as_string |=
                parts[1].as_name().filter(|name| is_of_strings(name)).is_some_and(is_only_of_strings);
            uses.as_object |= parts[1].as_name().is_some_and(|name| !is_of_strings(&name));
        }
        Expr::Call(_, args) if is_first && args.iter().any(is_it) => uses.as_string = true,
        Expr::Store(parts) => uses.as_object |= is_it(&parts[0]),
        Expr::Call(callee, _) => uses.as_object |= is_it(callee),
        Expr::Primitive(primitive, operands) if operands.iter().any(is_it) => {
            uses.as_string |= ["typeof", "instanceof"].contains(&primitive.name);
            uses.as_object |= primitive.name == "copy_members";
        }
        Expr::Closure(code) => find_uses(&code.body, (var, is_first), uses),
        _ => {}
    }
    node.children().into_iter().for_each(|child| find_uses(child, (var, is_first), uses));
}

impl Inputs {
    /// `code` is `None` for a function whose parameters cannot be seen.
    pub fn of(code: Option<&Code>, request: &Request) -> Result<Self> {
        let (mut inputs, details) = (Self::default(), code.map(Details::of).unwrap_or_default());
        let all = || details.parameters.iter().flat_map(|own| [own].into_iter().chain(&own.fields));
        if let Some((name, _)) = request.fixed.iter().find(|fixed| all().all(|own| own.name != fixed.0)) {
            let names: Vec<&str> = all().map(|own| own.name.as_str()).collect();
            return Err(Error::Invalid(format!(
                "there is no parameter `{name}`; the parameters are: {}",
                names.join(", ")
            )));
        }
        for (index, parameter) in details.parameters.iter().enumerate() {
            let argument = inputs.argument(parameter, index == 0, code, request);
            inputs.arguments.extend(argument);
        }
        let is_hidden = details.parameters.is_empty()
            && (details.reads_arguments || code.is_none_or(|code| code.file.is_model));
        if is_hidden {
            let only = inputs.input("text", Sort::Untyped, true);
            inputs.arguments.push(only);
        }
        if is_hidden || details.reads_arguments {
            inputs.assumes.push(format!(
                "it gets no more than {} argument{}",
                inputs.arguments.len(),
                if inputs.arguments.len() == 1 { "" } else { "s" }
            ));
        }
        Ok(inputs)
    }

    fn input(&mut self, name: &str, sort: Sort, is_first: bool) -> (String, String) {
        match sort {
            Sort::String => {}
            Sort::Untyped if is_first => self.untyped.push(name.into()),
            _ => self.assumes.push(format!("`{name}` is a string")),
        }
        self.names.push(name.into());
        let code = format!("inputs[{}]", self.names.len() - 1);
        (code.clone(), code)
    }

    fn argument(
        &mut self,
        parameter: &Parameter,
        is_first: bool,
        code: Option<&Code>,
        request: &Request,
    ) -> Option<(String, String)> {
        let Parameter { name, sort, .. } = parameter;
        let same = |code: String| Some((code.clone(), code));
        if let Some((_, value)) = request.fixed.iter().rfind(|fixed| fixed.0 == *name) {
            return same(format!("{}({value}\n)", if parameter.is_rest { "..." } else { "" }));
        }
        if parameter.is_rest {
            self.assumes
                .push(format!("`...{name}` {}", if is_first { "holds one string" } else { "is empty" }));
            return is_first.then(|| self.input(name, Sort::String, true));
        }
        let has_fixed_field =
            parameter.fields.iter().any(|field| request.fixed.iter().any(|fixed| fixed.0 == field.name));
        if parameter.keeps_default && !has_fixed_field && (!is_first || parameter.fields.is_empty()) {
            self.assumes.push(format!("`{name}` keeps its default"));
            return same("undefined".into());
        }
        if !parameter.fields.is_empty() {
            let mut both = (String::new(), String::new());
            for field in &parameter.fields {
                let (all, one) = self.argument(field, false, code, request)?;
                let key = serde_json::Value::from(field.name.as_str());
                both = (format!("{}[{key}]: {all}, ", both.0), format!("{}[{key}]: {one}, ", both.1));
            }
            return Some((format!("{{ {} }}", both.0), format!("{{ {} }}", both.1)));
        }
        let mut uses = Uses::default();
        if let Some((code, var)) = code
            .zip(parameter.var.as_ref())
            .filter(|_| matches!(sort, Sort::Untyped | Sort::Mixed | Sort::Named))
        {
            find_uses(&code.body, (var, is_first), &mut uses);
        }
        let is_object = uses.as_object && !uses.as_string;
        let what = serde_json::Value::from(format!("a parameter `{name}` that need not be a string"));
        let for_one_call =
            |value: &str| if parameter.is_optional { "undefined".to_owned() } else { value.to_owned() };
        Some(match sort {
            Sort::Boolean if parameter.is_optional => {
                (format!("$unknownBoolean({what}) ? undefined : $unknownBoolean({what})"), "undefined".into())
            }
            Sort::Boolean => (format!("$unknownBoolean({what})"), "false".into()),
            Sort::Untyped if is_object => (format!("$unknown({what})"), "{}".into()),
            Sort::Other => (format!("$unknown({what})"), for_one_call(&format!("$unknown({what})"))),
            _ if is_object || (*sort == Sort::Named && !is_first) => {
                (format!("$unknown({what})"), for_one_call(&format!("$unknown({what})")))
            }
            Sort::String if parameter.is_optional => self.input(name, Sort::Mixed, is_first),
            _ => self.input(name, *sort, is_first),
        })
    }

    /// A function for the executor.
    pub fn model(&self) -> String {
        let each = self
            .arguments
            .iter()
            .map(|(all, one)| if all == one { all.clone() } else { format!("$isOneCall() ? {one} : {all}") });
        format!("function $arguments(inputs) {{ return [{}]; }}", each.collect::<Vec<_>>().join(", "))
    }

    /// The list of arguments for the real runtime.
    pub fn for_replay(&self) -> String {
        format!("[{}]", self.arguments.iter().map(|both| both.1.as_str()).collect::<Vec<_>>().join(", "))
    }
}
