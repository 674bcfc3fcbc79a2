//! `import` and `export`, and TypeScript's namespaces. An export is a getter on the module's namespace object.

use engine::ir::{Node, Span};
use oxc_ast::ast::{
    Declaration, ExportDefaultDeclarationKind, ImportDeclarationSpecifier, ModuleDeclaration, Statement,
    TSImportEqualsDeclaration, TSModuleReference, TSNamespaceDeclaration, TSNamespaceDeclarationBody,
    VariableDeclarationKind,
};

use super::functions::Shape;
use super::{BindingKind, Lowerer, at, text};
use crate::details::FunctionKind;
use crate::runtime::{primitives as op, units};

/// The names of the values that a declaration makes.
fn value_names(declaration: &Declaration) -> Vec<String> {
    let id = match declaration {
        _ if declaration.declare() => None,
        Declaration::VariableDeclaration(variables) => {
            return variables
                .declarations
                .iter()
                .flat_map(|one| one.id.get_binding_identifiers())
                .map(|id| id.name.to_string())
                .collect();
        }
        Declaration::FunctionDeclaration(function) => function.id.as_ref(),
        Declaration::ClassDeclaration(class) => class.id.as_ref(),
        Declaration::TSEnumDeclaration(own) => Some(&own.id),
        Declaration::TSNamespaceDeclaration(own) => Some(&own.id),
        Declaration::TSImportEqualsDeclaration(own) => Some(&own.id),
        Declaration::TSTypeAliasDeclaration(_)
        | Declaration::TSInterfaceDeclaration(_)
        | Declaration::TSExternalModuleDeclaration(_)
        | Declaration::TSGlobalDeclaration(_) => None,
    };
    id.iter().map(|id| id.name.to_string()).collect()
}

impl Lowerer {
    /// Exports and functions exist before the imports are loaded, as a cycle of modules needs.
    pub(super) fn module_body(&mut self, statements: &[Statement]) -> Vec<Node> {
        self.declare_block(statements.iter());
        let declarations: Vec<&ModuleDeclaration> =
            statements.iter().filter_map(Statement::as_module_declaration).collect();
        let (mut nodes, mut imports) = (Vec::new(), Vec::new());
        for declaration in &declarations {
            imports.extend(self.imports(declaration, &mut nodes));
        }
        for declaration in declarations {
            for (exported, local) in self.exports(declaration) {
                nodes.push(
                    self.export(at(declaration), &exported, &|this| this.read_name(at(declaration), &local)),
                );
            }
        }
        nodes.extend(self.hoisted(statements.iter()));
        nodes.extend(imports);
        nodes.extend(statements.iter().map(|statement| self.guarded(statement)));
        nodes
    }

    fn export(&mut self, span: Span, name: &str, value: &dyn Fn(&mut Self) -> Node) -> Node {
        let getter = self.closure(Shape::made(span, name, FunctionKind::Arrow, value));
        span.apply(
            op::DEFINE_GETTER,
            [self.implicit(span, "%namespace"), text(span, name), getter, span.bool(true)],
        )
    }

    fn load(&mut self, span: Span, source: &str) -> Node {
        let require = if self.find("%require").is_some() {
            self.implicit(span, "%require")
        } else {
            self.implicit(span, "require")
        };
        span.apply(op::IMPORT, [require, text(span, source)])
    }

    /// Declares the imported names, and gives the code that loads their module.
    fn imports(&mut self, declaration: &ModuleDeclaration, exports: &mut Vec<Node>) -> Option<Node> {
        let (span, namespace) = (at(declaration), self.scopes.temporary());
        let (source, kind) = match declaration {
            ModuleDeclaration::ImportDeclaration(import) => (&import.source, import.import_kind),
            ModuleDeclaration::ExportFromDeclaration(export) => (&export.source, export.export_kind),
            ModuleDeclaration::ExportAllDeclaration(export) => (&export.source, export.export_kind),
            _ => return None,
        };
        if kind.is_type() {
            return None;
        }
        let mut nodes = vec![span.set(&namespace, self.load(at(source), &source.value))];
        match declaration {
            ModuleDeclaration::ImportDeclaration(import) => {
                for specifier in import.specifiers.iter().flatten() {
                    let member = |name: &str| BindingKind::Import(namespace.clone(), units(name));
                    match specifier {
                        ImportDeclarationSpecifier::ImportSpecifier(own) => {
                            _ = self.declare(&own.local.name, member(&own.imported.name()))
                        }
                        ImportDeclarationSpecifier::ImportDefaultSpecifier(own) => {
                            _ = self.declare(&own.local.name, member("default"))
                        }
                        ImportDeclarationSpecifier::ImportNamespaceSpecifier(own) => {
                            nodes.push(span.set(
                                &self.declare(&own.local.name, BindingKind::Const),
                                span.get(&namespace),
                            ));
                        }
                    }
                }
            }
            ModuleDeclaration::ExportFromDeclaration(export) => {
                for own in export.specifiers.iter().filter(|own| !own.export_kind.is_type()) {
                    exports.push(self.export(span, &own.exported.name(), &|_| {
                        span.member(span.get(&namespace), text(span, &own.local.name()))
                    }));
                }
            }
            ModuleDeclaration::ExportAllDeclaration(export) => match &export.exported {
                Some(name) => exports.push(self.export(span, &name.name(), &|_| span.get(&namespace))),
                None => nodes.push(
                    span.apply(op::EXPORT_ALL, [self.implicit(span, "%namespace"), span.get(&namespace)]),
                ),
            },
            _ => {}
        }
        Some(span.sequence(nodes))
    }

    /// The exported names of this module's own values, each with its local one.
    fn exports(&mut self, declaration: &ModuleDeclaration) -> Vec<(String, String)> {
        match declaration {
            ModuleDeclaration::ExportDeclaration(export) => {
                value_names(&export.declaration).into_iter().map(|name| (name.clone(), name)).collect()
            }
            ModuleDeclaration::ExportNamedDeclaration(export) => {
                let names = export
                    .specifiers
                    .iter()
                    .map(|own| (own.exported.name().to_string(), own.local.name().to_string()));
                names
                    .filter(|(_, local)| !export.export_kind.is_type() && self.find(local).is_some())
                    .collect()
            }
            ModuleDeclaration::ExportDefaultDeclaration(export) => {
                let id = match &export.declaration {
                    ExportDefaultDeclarationKind::FunctionDeclaration(function) => function.id.as_ref(),
                    ExportDefaultDeclarationKind::ClassDeclaration(class) => class.id.as_ref(),
                    ExportDefaultDeclarationKind::TSInterfaceDeclaration(_) => return Vec::new(),
                    oxc_ast::match_expression!(ExportDefaultDeclarationKind) => None,
                };
                self.declare("%default", BindingKind::Const);
                vec![("default".into(), id.map_or("%default".into(), |id| id.name.to_string()))]
            }
            ModuleDeclaration::ImportDeclaration(_)
            | ModuleDeclaration::ExportFromDeclaration(_)
            | ModuleDeclaration::ExportAllDeclaration(_)
            | ModuleDeclaration::TSExportAssignment(_)
            | ModuleDeclaration::TSNamespaceExportDeclaration(_) => Vec::new(),
        }
    }

    /// What is left to do where the declaration stands.
    pub(super) fn module_declaration(&mut self, declaration: &ModuleDeclaration) -> Node {
        let span = at(declaration);
        match declaration {
            ModuleDeclaration::ExportDeclaration(export) => self.declaration(&export.declaration),
            ModuleDeclaration::ExportDefaultDeclaration(export) => {
                let (name, value) = match &export.declaration {
                    ExportDefaultDeclarationKind::FunctionDeclaration(_)
                    | ExportDefaultDeclarationKind::TSInterfaceDeclaration(_) => return span.undefined(),
                    ExportDefaultDeclarationKind::ClassDeclaration(class) => {
                        let name = class.id.as_ref().map_or("%default", |id| id.name.as_str());
                        (name, self.class(class, name.trim_start_matches('%')))
                    }
                    oxc_ast::match_expression!(ExportDefaultDeclarationKind) => {
                        ("%default", self.named(export.declaration.to_expression(), "default"))
                    }
                };
                self.initialise(span, name, value)
            }
            ModuleDeclaration::TSExportAssignment(export) => span.store(
                self.implicit(span, "module"),
                text(span, "exports"),
                self.expression(&export.expression),
            ),
            ModuleDeclaration::ImportDeclaration(_)
            | ModuleDeclaration::ExportFromDeclaration(_)
            | ModuleDeclaration::ExportAllDeclaration(_)
            | ModuleDeclaration::ExportNamedDeclaration(_)
            | ModuleDeclaration::TSNamespaceExportDeclaration(_) => span.undefined(),
        }
    }

    pub(super) fn import_equals(&mut self, import: &TSImportEqualsDeclaration) -> Node {
        let span = at(import);
        let value = match &import.module_reference {
            _ if import.import_kind.is_type() => span.undefined(),
            TSModuleReference::ExternalModuleReference(own) => {
                let require = if self.find("%require").is_some() {
                    self.implicit(span, "%require")
                } else {
                    self.implicit(span, "require")
                };
                span.call(require, [text(span, &own.expression.value)])
            }
            TSModuleReference::IdentifierReference(_) | TSModuleReference::QualifiedName(_) => {
                span.refuse("an alias of a namespace is not supported")
            }
        };
        self.initialise(span, &import.id.name, value)
    }

    /// An exported name is a member of the namespace's object, so one that is assigned to later is refused.
    pub(super) fn namespace(&mut self, declaration: &TSNamespaceDeclaration) -> Node {
        let span = at(declaration);
        let TSNamespaceDeclarationBody::TSModuleBlock(block) = &declaration.body else {
            return span.refuse("a namespace with a dotted name is not supported");
        };
        let exported = || {
            block.body.iter().filter_map(|own| {
                if let Statement::ExportDeclaration(export) = own { Some(&export.declaration) } else { None }
            })
        };
        let is_variable = |own: &Declaration| matches!(own, Declaration::VariableDeclaration(own) if own.kind != VariableDeclarationKind::Const);
        let heading = format!("namespace {}", declaration.id.name);
        if exported().any(is_variable) || self.file.text.matches(&heading).count() > 1 {
            return span
                .refuse("a namespace that exports a variable, or is declared twice, is not supported");
        }
        let (object, create) = self.shared_object(span, &declaration.id.name);
        let body = |this: &mut Self| {
            let mut nodes = this.declare_vars(&block.body, &[], false);
            this.declare_block(block.body.iter());
            nodes.extend(this.hoisted(block.body.iter()));
            for statement in &block.body {
                nodes.push(this.guarded(statement));
                let Statement::ExportDeclaration(export) = statement else { continue };
                for name in value_names(&export.declaration) {
                    nodes.push(span.store(span.get(&object), text(span, &name), this.read_name(span, &name)));
                }
            }
            span.sequence(nodes)
        };
        span.sequence([
            create,
            span.call(self.closure(Shape::made(span, "", FunctionKind::Arrow, &body)), []),
        ])
    }
}
