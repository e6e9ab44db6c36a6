//! Adds the rules of `$accept`, one for each start symbol.

use super::{Draft, Expander, Progress, Scope};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::symbols::WRONG_KIND;
use crate::grammar::{Method, NonterminalId, Role, Start, Symbol, TokenId};
use crate::source::{FileId, Span};
use crate::syntax::ast::{Annotations, Declaration, Document, Name, Spelling};

const NO_RULES: Code = Code("no-rules");

impl<'a> Expander<'a, '_> {
    pub(super) fn add_starts(&mut self, document: &'a Document, first_rule: Option<NonterminalId>) {
        let mut chosen: Vec<(NonterminalId, &[String])> = Vec::new();
        for declaration in &document.declarations {
            let Declaration::Start { names, documentation } = &declaration.value else { continue };
            for name in names {
                let symbol = self.start_symbol(name);
                if let Some(symbol) = self.check(symbol).filter(|&new| chosen.iter().all(|&(old, _)| old != new)) {
                    chosen.push((symbol, documentation));
                }
            }
        }
        match first_rule {
            Some(first) if chosen.is_empty() => chosen.push((first, &[])),
            Some(_) => {}
            None if document.is_damaged() => self.progress = Progress::Faulty,
            None => {
                let end = self.symbols.sources[FileId::ROOT].text.trim_end().len();
                let error = Diagnostic::error(NO_RULES, "the grammar has no rule to start with");
                let error = error.at(Span::new(FileId::ROOT, end..end));
                self.check::<()>(Err(error.help("rules follow a line with `%%`, as in `greeting : \"hello\" NAME ;`")));
            }
        }
        for &(symbol, documentation) in &chosen {
            self.add_start(symbol, documentation, chosen.len() > 1);
        }
    }

    fn start_symbol(&mut self, Name { value: name, span }: &'a Name) -> Result<NonterminalId, Diagnostic> {
        self.written(name, *span).ok_or_else(|| {
            let fault = if self.symbols.families.contains_key(name.as_str()) {
                "has parameters"
            } else if self.symbols.token(&Spelling::Identifier(name.clone())).is_some() {
                "is a token"
            } else {
                return self.symbols.undefined(name, *span);
            };
            Diagnostic::error(WRONG_KIND, format!("`{name}` {fault}, so it cannot be a start symbol")).at(*span)
        })
    }

    fn add_start(&mut self, symbol: NonterminalId, documentation: &[String], is_one_of_several: bool) {
        let (name, span) = (self.grammar.nonterminals[symbol].name.clone(), self.grammar.nonterminals[symbol].span);
        let of_rules = self.symbols.families[name.as_str()].definitions.iter().flat_map(|rule| &rule.documentation);
        let documentation = documentation.iter().chain(of_rules).cloned().collect();
        let marker =
            is_one_of_several.then(|| self.symbols.add_token(format!("$start_{name}"), Role::StartMarker, span));
        let rhs: Vec<Symbol> = marker
            .map(Symbol::Token)
            .into_iter()
            .chain([Symbol::Nonterminal(symbol), Symbol::Token(TokenId::END)])
            .collect();
        let operands = rhs.iter().map(|&symbol| self.operand(symbol, None, span)).collect();
        let (method, annotations) = (Method::Implicit(Vec::new()), Annotations::default());
        let draft = Draft { rhs, operands, method, explicit_precedence: None, annotations, span };
        self.add_rule(NonterminalId::ACCEPT, draft, &Scope::default());
        self.grammar.starts.push(Start { symbol, marker, documentation });
    }
}
