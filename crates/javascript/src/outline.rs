//! The comments and the definitions of a file.

use engine::{Definition, Outline, Result, SourceFile};
use oxc_allocator::Allocator;
use oxc_ast::AstKind;
use oxc_ast::ast::{
    AssignmentOperator, Class, ClassElement, Declaration, ExportDefaultDeclarationKind, Expression, Function,
    ObjectPropertyKind, PropertyKey, Statement, VariableDeclarator,
};
use oxc_ast_visit::Visit;
use oxc_span::{GetSpan, Span};

pub fn outline(file: &SourceFile) -> Result<Outline> {
    let allocator = Allocator::default();
    let program = crate::lower::parse(&allocator, file)?;
    let mut finder = Finder { text: &file.text, found: Vec::new() };
    finder.statements(&program.body, true);
    finder.visit_statements(&program.body);
    let comments =
        program.comments.iter().map(|comment| comment.span.start as usize..comment.span.end as usize);
    Ok(Outline { comments: comments.collect(), definitions: finder.found })
}

/// The top level goes first. The visit of all nodes then adds what lies inside functions and calls.
struct Finder<'t> {
    text: &'t str,
    found: Vec<Definition>,
}

fn head(start: Span, name: Option<&str>, is_top_level: bool) -> Definition {
    Definition { start: start.start as usize, name: name.map(String::from), is_top_level, function: None }
}

fn member(owner: &Definition, start: Span, key: &PropertyKey) -> Definition {
    let key = key.static_name().filter(|key| !key.contains('.'));
    let name = owner.name.as_ref().zip(key).map(|(owner, key)| format!("{owner}.{key}"));
    head(start, name.as_deref(), owner.is_top_level)
}

impl Finder<'_> {
    /// A signature without a body speaks of the function that follows its overloads.
    fn function(&mut self, own: Definition, function: &Function, overloads: &mut Vec<Definition>) {
        overloads.push(own);
        if function.body.is_some() {
            let function = Some(function.span.start as usize);
            self.found.extend(overloads.drain(..).map(|own| Definition { function, ..own }));
        }
    }

    fn value(&mut self, own: Definition, mut value: &Expression) {
        while let Expression::AssignmentExpression(inner) = value.get_inner_expression()
            && inner.operator == AssignmentOperator::Assign
        {
            value = &inner.right;
        }
        let value = value.get_inner_expression();
        let function = value.is_function().then(|| value.span().start as usize);
        self.found.push(Definition { function, ..own.clone() });
        match value {
            Expression::ObjectExpression(object) => self.properties(&own, &object.properties),
            Expression::ClassExpression(class) => self.class(&own, class),
            _ => {}
        }
    }

    fn properties(&mut self, owner: &Definition, properties: &[ObjectPropertyKind]) {
        for property in properties {
            if let ObjectPropertyKind::ObjectProperty(property) = property {
                self.value(member(owner, property.span, &property.key), &property.value);
            }
        }
    }

    fn class(&mut self, owner: &Definition, class: &Class) {
        let mut overloads = Vec::new();
        for element in &class.body.body {
            let Some(key) = element.property_key() else { continue };
            let mut own = member(owner, element.span(), key);
            // A static member may have the name of one of the instances.
            own.is_top_level &= element.r#static();
            match element {
                ClassElement::MethodDefinition(method) => self.function(own, &method.value, &mut overloads),
                ClassElement::PropertyDefinition(field) if let Some(value) = &field.value => {
                    self.value(own, value)
                }
                _ => {}
            }
        }
    }

    fn variable(&mut self, start: Span, variable: &VariableDeclarator, is_top_level: bool) {
        if let (Some(name), Some(value)) = (variable.id.get_binding_identifier(), &variable.init) {
            self.value(head(start, Some(&name.name), is_top_level), value);
        }
    }

    fn declaration(
        &mut self,
        start: Span,
        code: &Declaration,
        is_top_level: bool,
        overloads: &mut Vec<Definition>,
    ) {
        let own = head(start, code.id().map(|id| &*id.name), is_top_level);
        match code {
            Declaration::FunctionDeclaration(function) => self.function(own, function, overloads),
            Declaration::ClassDeclaration(class) => self.class(&own, class),
            Declaration::VariableDeclaration(all) => {
                for (index, variable) in all.declarations.iter().enumerate() {
                    self.variable(if index == 0 { start } else { variable.span }, variable, is_top_level);
                }
            }
            _ => {}
        }
    }

    /// The name of what is assigned to, if it is a path of plain names.
    fn target(&self, span: Span) -> Option<&str> {
        let path = span.source_text(self.text);
        let is_plain = path.chars().all(|letter| letter.is_alphanumeric() || "_$.".contains(letter));
        let export = path.strip_prefix("module.exports.").or(path.strip_prefix("exports."));
        is_plain.then(|| if path == "module.exports" { "default" } else { export.unwrap_or(path) })
    }

    fn statements(&mut self, statements: &[Statement], is_top_level: bool) {
        let overloads = &mut Vec::new();
        for statement in statements {
            let start = statement.span();
            let default = || head(start, Some("default"), is_top_level);
            match statement {
                _ if let Some(code) = statement.as_declaration() => {
                    self.declaration(start, code, is_top_level, overloads)
                }
                Statement::ExportDeclaration(export) => {
                    self.declaration(start, &export.declaration, is_top_level, overloads)
                }
                Statement::ExportDefaultDeclaration(export) => match &export.declaration {
                    ExportDefaultDeclarationKind::FunctionDeclaration(own) => {
                        self.function(default(), own, overloads)
                    }
                    ExportDefaultDeclarationKind::ClassDeclaration(class) => self.class(&default(), class),
                    other => other.as_expression().into_iter().for_each(|value| self.value(default(), value)),
                },
                Statement::TSExportAssignment(export) => self.value(default(), &export.expression),
                Statement::ReturnStatement(own) if let Some(value) = &own.argument => {
                    self.value(head(start, None, false), value)
                }
                Statement::ExpressionStatement(own)
                    if let Expression::AssignmentExpression(assignment) =
                        own.expression.get_inner_expression()
                        && assignment.operator == AssignmentOperator::Assign =>
                {
                    self.value(
                        head(start, self.target(assignment.left.span()), is_top_level),
                        &assignment.right,
                    )
                }
                _ => {}
            }
        }
    }
}

impl<'a> Visit<'a> for Finder<'_> {
    fn enter_node(&mut self, node: AstKind<'a>) {
        let unnamed = head(node.span(), None, false);
        match node {
            AstKind::FunctionBody(body) => self.statements(&body.statements, false),
            AstKind::BlockStatement(block) => self.statements(&block.body, false),
            AstKind::TSModuleBlock(block) => self.statements(&block.body, false),
            AstKind::Class(class) => self.class(&unnamed, class),
            AstKind::ObjectProperty(property) if property.value.get_inner_expression().is_function() => {
                self.value(unnamed, &property.value)
            }
            AstKind::Function(_) | AstKind::ArrowFunctionExpression(_) => {
                self.found.push(Definition { function: Some(unnamed.start), ..unnamed })
            }
            _ => {}
        }
    }
}
