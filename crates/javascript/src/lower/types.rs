//! What the annotations and the defaults of parameters say about their values.

use engine::ir::Var;
use oxc_ast::ast::{
    BindingPattern, Declaration, Expression, FormalParameters, Program, Statement, TSSignature, TSType,
    TSTypeName,
};
use rustc_hash::FxHashMap;

use crate::details::{Parameter, Sort};

/// The sorts of a type's fields, and its own.
type Described = (Sort, Vec<(String, Sort)>);

/// The types that the file names.
#[derive(Default)]
pub struct Types(FxHashMap<String, Described>);

impl Types {
    pub fn of(program: &Program) -> Self {
        let mut types = Self::default();
        for statement in &program.body {
            let declaration = if let Statement::ExportDeclaration(export) = statement {
                Some(&export.declaration)
            } else {
                statement.as_declaration()
            };
            let (id, described) = match declaration {
                Some(Declaration::TSTypeAliasDeclaration(alias)) => {
                    (&alias.id, types.described(&alias.type_annotation))
                }
                Some(Declaration::TSInterfaceDeclaration(interface)) => {
                    (&interface.id, (Sort::Other, types.fields(&interface.body.body)))
                }
                Some(Declaration::TSEnumDeclaration(own)) => (&own.id, (Sort::Other, Vec::new())),
                _ => continue,
            };
            types.0.insert(id.name.to_string(), described);
        }
        types
    }

    fn fields(&self, members: &[TSSignature]) -> Vec<(String, Sort)> {
        let field = |member: &TSSignature| {
            let TSSignature::TSPropertySignature(own) = member else { return None };
            let sort = self.described(&own.type_annotation.as_ref()?.type_annotation).0;
            Some((
                own.key.static_name()?.into_owned(),
                match sort {
                    Sort::String if own.optional => Sort::Mixed,
                    Sort::Boolean if own.optional => Sort::Other,
                    _ => sort,
                },
            ))
        };
        members.iter().filter_map(field).collect()
    }

    fn described(&self, annotation: &TSType) -> Described {
        let sort = match annotation {
            TSType::TSStringKeyword(_) | TSType::TSTemplateLiteralType(_) => Sort::String,
            TSType::TSAnyKeyword(_) | TSType::TSUnknownKeyword(_) => Sort::Mixed,
            TSType::TSBooleanKeyword(_) => Sort::Boolean,
            TSType::TSParenthesizedType(inner) => return self.described(&inner.type_annotation),
            TSType::TSTypeLiteral(literal) => return (Sort::Other, self.fields(&literal.members)),
            TSType::TSUnionType(union)
                if union
                    .types
                    .iter()
                    .any(|part| matches!(self.described(part).0, Sort::String | Sort::Mixed)) =>
            {
                Sort::Mixed
            }
            TSType::TSIntersectionType(all)
                if all.types.iter().any(|part| self.described(part).0 == Sort::String) =>
            {
                Sort::String
            }
            TSType::TSTypeReference(reference) => match &reference.type_name {
                TSTypeName::IdentifierReference(id) if let Some(known) = self.0.get(id.name.as_str()) => {
                    // An inner type can hide this one, so the verdict says what the parameter was taken for.
                    return match known.0 {
                        Sort::String => (Sort::Mixed, Vec::new()),
                        Sort::Boolean => (Sort::Other, Vec::new()),
                        _ => known.clone(),
                    };
                }
                _ if reference.type_arguments.is_some() => Sort::Other,
                _ => Sort::Named,
            },
            // Taking a parameter for any value is always safe.
            _ => Sort::Other,
        };
        (sort, Vec::new())
    }

    pub fn parameters(
        &self,
        parameters: &FormalParameters,
        find: impl Fn(&str) -> Option<Var>,
    ) -> Vec<Parameter> {
        let mut all = Vec::new();
        for item in &parameters.items {
            let (sort, fields) = item
                .type_annotation
                .as_ref()
                .map_or((Sort::Untyped, Vec::new()), |own| self.described(&own.type_annotation));
            let mut parameter = parameter(&item.pattern, sort, item.initializer.as_deref(), &find);
            parameter.is_optional |= item.optional;
            if let BindingPattern::ObjectPattern(object) = &item.pattern {
                for property in &object.properties {
                    let Some(key) = property.key.static_name().filter(|_| !property.computed) else {
                        continue;
                    };
                    let unlisted = if sort == Sort::Untyped { sort } else { Sort::Named };
                    let sort = fields.iter().find(|field| field.0 == key).map_or(unlisted, |field| field.1);
                    let field = match &property.value {
                        BindingPattern::AssignmentPattern(own) => {
                            self::parameter(&own.left, sort, Some(&own.right), &find)
                        }
                        plain => self::parameter(plain, sort, None, &find),
                    };
                    parameter.fields.push(Parameter { name: key.into_owned(), ..field });
                }
                if object.rest.is_some() || parameter.fields.len() < object.properties.len() {
                    parameter.fields.clear();
                }
            }
            all.push(parameter);
        }
        all.extend(parameters.rest.as_ref().map(|rest| Parameter {
            is_rest: true,
            ..parameter(&rest.rest.argument, Sort::Untyped, None, &find)
        }));
        all
    }
}

fn parameter(
    pattern: &BindingPattern,
    sort: Sort,
    default: Option<&Expression>,
    find: &impl Fn(&str) -> Option<Var>,
) -> Parameter {
    let name = pattern.get_identifier_name().map(|name| name.to_string());
    let is_text = |default: &Expression| {
        matches!(
            default.get_inner_expression(),
            Expression::StringLiteral(_) | Expression::TemplateLiteral(_)
        )
    };
    Parameter {
        var: name.as_deref().and_then(find),
        sort: if name.is_some() { sort } else { Sort::Other },
        name: name.unwrap_or_else(|| "{…}".into()),
        is_optional: default.is_some(),
        keeps_default: default.is_some_and(|default| !is_text(default)),
        is_rest: false,
        fields: Vec::new(),
    }
}
