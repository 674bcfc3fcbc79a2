//! How the symbols of other theories are written. Values are written as z3 does.

use terms::{Int, Op, Sort, Term};
use theories::{BitOp, Builder, Kind, Ratio, RealOp, SeqOp, Symbol};

use crate::syntax::{sort_text, spelled};

pub fn element_name(builder: &Builder, sort: Sort, number: u32) -> String {
    spelled(&format!("{}!val!{number}", sort_text(builder.signature, sort).replace('|', "")))
}

/// The head of the application, and its arguments.
pub fn other_form(
    builder: &mut Builder,
    symbol: Symbol,
    term: Term,
    name_of: &dyn Fn(Term) -> String,
) -> (String, Vec<Term>) {
    let (sort, mut args) = (builder.sort(term), builder.args(term));
    let own = sort_text(builder.signature, sort);
    let name = match symbol {
        Symbol::Function(function) => spelled(&builder.signature.functions[function as usize].name),
        Symbol::Element(number) => element_name(builder, sort, number),
        Symbol::Forall(count) => {
            let binding = |&variable: &Term| {
                format!("({} {})", name_of(variable), sort_text(builder.signature, builder.sort(variable)))
            };
            let bindings: Vec<String> = args[..count as usize].iter().map(binding).collect();
            args = vec![args[count as usize]];
            format!("forall ({})", bindings.join(" "))
        }
        Symbol::Construct(constructor) => {
            let name = spelled(&builder.signature.constructors(sort)[constructor as usize].name);
            if builder.signature.kind(sort).is_some_and(|kind| kind.parts().is_empty())
                || determines_sort(builder, sort, constructor)
            {
                name
            } else {
                format!("(as {name} {own})")
            }
        }
        Symbol::Select(constructor, field) => spelled(
            &builder.signature.constructors(builder.sort(args[0]))[constructor as usize].fields
                [field as usize]
                .0,
        ),
        // On its own it is only shown to people.
        Symbol::Tag => "constructor-number".into(),
        Symbol::Size => "_size".into(),
        Symbol::Read => "select".into(),
        Symbol::Write => "store".into(),
        Symbol::Filled => format!("(as const {own})"),
        Symbol::Letter if let Some(code) = builder.terms.as_int(args[0]) => {
            return (format!("(_ Char {code})"), Vec::new());
        }
        Symbol::Letter => "char.from-int".into(),
        Symbol::Code => "char.to_int".into(),
        Symbol::Bits(_) if let Some(value) = builder.as_bits(term) => {
            return (bits(value, builder.width(term)), Vec::new());
        }
        Symbol::Bits(op) => bit_name(op, builder.signature.width(sort).unwrap_or(0)),
        Symbol::Real(_) if let Some(value) = builder.as_ratio(term) => return (ratio(value), Vec::new()),
        Symbol::Real(op) => real_name(op).into(),
        Symbol::Seq(SeqOp::List) if args.is_empty() => format!("(as seq.empty {own})"),
        Symbol::Seq(SeqOp::List) if args.len() > 1 => {
            args.iter_mut().for_each(|element| *element = builder.list(sort, &[*element]));
            "seq.++".into()
        }
        Symbol::Seq(op) => sequence_name(op).into(),
        Symbol::Trigger | Symbol::Reserved(_) => unreachable!("{symbol:?} is in no term that is printed"),
    };
    (name, args)
}

/// Whether each parameter of the datatype is the sort of one of the constructor's fields.
fn determines_sort(builder: &Builder, sort: Sort, constructor: u32) -> bool {
    let signature = &*builder.signature;
    let fields = &signature.constructors(sort)[constructor as usize].fields;
    let has_field =
        |index| fields.iter().any(|field| signature.kind(field.1) == Some(&Kind::Parameter(index)));
    (0..).take(signature.kind(sort).map_or(0, |kind| kind.parts().len())).all(has_field)
}

/// `((_ is c) value)`, which is stored as an equation on the number of the value's constructor.
pub fn tester(builder: &Builder, term: Term) -> Option<(String, Vec<Term>)> {
    let (Op::Eq, &[tag, number]) = (builder.terms.op(term), builder.terms.args(term)) else { return None };
    let value = (builder.symbol(tag) == Some(Symbol::Tag)).then(|| builder.arg(tag, 0))?;
    let number = usize::try_from(builder.terms.as_int(number)?).ok()?;
    let constructor = builder.signature.constructors(builder.sort(value)).get(number)?;
    Some((format!("(_ is {})", spelled(&constructor.name)), vec![value]))
}

fn bits(value: &Int, width: u32) -> String {
    let width = width as usize;
    if width.is_multiple_of(4) { format!("#x{value:00$x}", width / 4) } else { format!("#b{value:0width$b}") }
}

fn ratio(Ratio(above, below): Ratio) -> String {
    let is_negative = above < Int::ZERO;
    let size = if is_negative { -above } else { above };
    let text = if below.is_one() { format!("{size}.0") } else { format!("(/ {size}.0 {below}.0)") };
    if is_negative { format!("(- {text})") } else { text }
}

fn bit_name(op: BitOp, width: u32) -> String {
    let name = match op {
        BitOp::FromInt => return format!("(_ int2bv {width})"),
        BitOp::Extract(low) => return format!("(_ extract {} {low})", low + width - 1),
        BitOp::ToInt => "bv2nat",
        BitOp::Not => "bvnot",
        BitOp::And => "bvand",
        BitOp::Xor => "bvxor",
        BitOp::Add => "bvadd",
        BitOp::Mul => "bvmul",
        BitOp::Div => "bvudiv",
        BitOp::Rem => "bvurem",
        BitOp::ShiftLeft => "bvshl",
        BitOp::ShiftRight => "bvlshr",
        BitOp::Concat => "concat",
        BitOp::Le => "bvule",
    };
    name.into()
}

fn real_name(op: RealOp) -> &'static str {
    match op {
        RealOp::FromInt => "to_real",
        RealOp::Floor => "to_int",
        RealOp::Add => "+",
        RealOp::Mul => "*",
        RealOp::Ratio | RealOp::Div => "/",
        RealOp::Le => "<=",
    }
}

fn sequence_name(op: SeqOp) -> &'static str {
    match op {
        SeqOp::List => "seq.unit",
        SeqOp::Concat => "seq.++",
        SeqOp::Extract => "seq.extract",
        SeqOp::Reverse => "seq.rev",
        SeqOp::Len => "seq.len",
        SeqOp::Nth => "seq.nth",
        SeqOp::IndexOf => "seq.indexof",
    }
}
