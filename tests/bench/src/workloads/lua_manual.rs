//! Lua by recursive descent, with Pratt's method for the operators.

use super::Cursor;
use super::lua::Token::{self, *};
use crate::value::{Value, bin, leaf, un};

const UNARY_POWER: u8 = 11;

pub fn manual<V: Value>(tokens: impl Iterator<Item = Token>) -> Option<V> {
    let mut cursor = Cursor::new(tokens);
    cursor.block().filter(|_| cursor.token == Over)
}

impl<I: Iterator<Item = Token>> Cursor<Token, I> {
    #[inline(always)]
    fn name<V: Value>(&mut self) -> Option<V> {
        let Name(payload) = self.token else { return None };
        self.bump();
        Some(leaf(payload))
    }

    #[inline(always)]
    fn list<V: Value>(
        &mut self,
        mut all: V,
        (separator, tag): (Token, u32),
        item: impl Fn(&mut Self) -> Option<V>,
    ) -> Option<V> {
        while self.eat(separator) {
            all = bin(tag, all, item(self)?);
        }
        Some(all)
    }

    #[inline(always)]
    fn closed<V: Value>(&mut self, value: Option<V>, closer: Token) -> Option<V> {
        value.filter(|_| self.eat(closer))
    }

    #[inline]
    fn values<V: Value>(&mut self) -> Option<V> {
        let first = self.expr(0)?;
        self.list(first, (Comma, 21), |cursor| cursor.expr(0))
    }

    #[inline]
    fn block_until<V: Value>(&mut self, closer: Token) -> Option<V> {
        let block = self.block();
        self.closed(block, closer)
    }

    #[inline]
    fn expr_until<V: Value>(&mut self, closer: Token) -> Option<V> {
        let value = self.expr(0);
        self.closed(value, closer)
    }

    fn block<V: Value>(&mut self) -> Option<V> {
        let mut all = leaf(0);
        loop {
            let token = self.token;
            if matches!(token, Over | End | Else | Elseif | Until) {
                return Some(all);
            }
            self.bump();
            let statement = match token {
                Name(payload) => self.assignment_or_call(leaf(payload))?,
                Local => self.local()?,
                If => self.branches()?,
                For => self.for_loop()?,
                Do => self.block_until(End)?,
                While => bin(6, self.expr_until(Do)?, self.block_until(End)?),
                Repeat => bin(7, self.block_until(Until)?, self.expr(0)?),
                Function => {
                    let first = self.name()?;
                    let path = self.list(first, (Dot, 18), Self::name)?;
                    bin(11, if self.eat(Colon) { bin(12, path, self.name()?) } else { path }, self.body()?)
                }
                Semicolon => leaf(3),
                Break => leaf(5),
                Goto => self.name()?,
                Colons => self.name().filter(|_| self.eat(Colons))?,
                Return => {
                    let is_bare = matches!(self.token, Over | End | Else | Elseif | Until | Semicolon);
                    let all = if is_bare { un(1, all) } else { bin(1, all, self.values()?) };
                    self.eat(Semicolon);
                    return Some(all);
                }
                _ => return None,
            };
            all = bin(2, all, statement);
        }
    }

    #[inline]
    fn assignment_or_call<V: Value>(&mut self, head: V) -> Option<V> {
        let (first, is_call) = self.suffixes(head)?;
        if is_call {
            return Some(first);
        }
        let targets = self.list(first, (Comma, 21), |cursor| {
            let head = cursor.name()?;
            cursor.suffixes(head).filter(|target| !target.1).map(|target| target.0)
        })?;
        self.expect(Assign)?;
        Some(bin(4, targets, self.values()?))
    }

    #[inline]
    fn local<V: Value>(&mut self) -> Option<V> {
        if self.eat(Function) {
            return Some(bin(13, self.name()?, self.body()?));
        }
        let local = |cursor: &mut Self| {
            let name = cursor.name()?;
            Some(if cursor.eat(Less) { bin(20, name, cursor.name().filter(|_| cursor.eat(Greater))?) } else { name })
        };
        let first = local(self)?;
        let names = self.list(first, (Comma, 19), local)?;
        Some(if self.eat(Assign) { bin(14, names, self.values()?) } else { names })
    }

    #[inline]
    fn branches<V: Value>(&mut self) -> Option<V> {
        let branch = |cursor: &mut Self| Some(bin(15, cursor.expr_until(Then)?, cursor.block()?));
        let first = branch(self)?;
        let all = self.list(first, (Elseif, 16), branch)?;
        let all = if self.eat(Else) { bin(8, all, self.block()?) } else { all };
        self.closed(Some(all), End)
    }

    #[inline]
    fn for_loop<V: Value>(&mut self) -> Option<V> {
        let first = self.name()?;
        let (tag, head) = if self.eat(Assign) {
            let range = bin(17, self.expr_until(Comma)?, self.expr(0)?);
            (9, bin(9, first, if self.eat(Comma) { bin(17, range, self.expr(0)?) } else { range }))
        } else {
            let names = self.list(first, (Comma, 19), Self::name)?;
            self.expect(In)?;
            (10, bin(10, names, self.values()?))
        };
        self.expect(Do)?;
        Some(bin(tag, head, self.block_until(End)?))
    }

    fn body<V: Value>(&mut self) -> Option<V> {
        self.expect(Open)?;
        let mut parameters = match self.name() {
            Some(first) => first,
            None if self.eat(Dots) => return self.rest_of_body(leaf(27)),
            None => return self.rest_of_body(leaf(26)),
        };
        while self.eat(Comma) {
            if self.eat(Dots) {
                return self.rest_of_body(un(27, parameters));
            }
            parameters = bin(19, parameters, self.name()?);
        }
        self.rest_of_body(parameters)
    }

    #[inline]
    fn rest_of_body<V: Value>(&mut self, parameters: V) -> Option<V> {
        self.expect(Close)?;
        Some(bin(25, parameters, self.block_until(End)?))
    }

    /// Also returns whether the last suffix is a call.
    #[inline(always)]
    fn suffixes<V: Value>(&mut self, mut value: V) -> Option<(V, bool)> {
        let mut is_call = false;
        loop {
            (value, is_call) = match self.token {
                Dot => {
                    self.bump();
                    (bin(18, value, self.name()?), false)
                }
                OpenBracket => {
                    self.bump();
                    (bin(22, value, self.expr_until(CloseBracket)?), false)
                }
                Colon => {
                    self.bump();
                    (bin(23, bin(12, value, self.name()?), self.arguments()?), true)
                }
                Open | OpenBrace | String(_) => (bin(23, value, self.arguments()?), true),
                _ => return Some((value, is_call)),
            };
        }
    }

    fn arguments<V: Value>(&mut self) -> Option<V> {
        let token = self.token;
        self.bump();
        match token {
            Open if self.eat(Close) => Some(leaf(24)),
            Open => self.values().filter(|_| self.eat(Close)),
            OpenBrace => self.table(),
            String(payload) => Some(leaf(payload)),
            _ => None,
        }
    }

    fn table<V: Value>(&mut self) -> Option<V> {
        if self.eat(CloseBrace) {
            return Some(leaf(28));
        }
        let mut all = self.field()?;
        while (self.eat(Comma) || self.eat(Semicolon)) && self.token != CloseBrace {
            all = bin(29, all, self.field()?);
        }
        self.closed(Some(all), CloseBrace)
    }

    fn field<V: Value>(&mut self) -> Option<V> {
        if self.eat(OpenBracket) {
            let key = self.expr_until(CloseBracket)?;
            self.expect(Assign)?;
            return Some(bin(30, key, self.expr(0)?));
        }
        let Some(name) = self.name() else { return self.expr(0) };
        if self.eat(Assign) {
            return Some(bin(30, name, self.expr(0)?));
        }
        let (first, _) = self.suffixes(name)?;
        self.operators(first, 0)
    }

    fn expr<V: Value>(&mut self, least: u8) -> Option<V> {
        let token = self.token;
        self.bump();
        let first = match token {
            Name(payload) => self.suffixes(leaf(payload))?.0,
            Number(payload) | String(payload) => leaf(payload),
            Nil => leaf(31),
            False => leaf(32),
            True => leaf(33),
            Dots => leaf(34),
            Open => {
                let inner = self.expr_until(Close)?;
                self.suffixes(inner)?.0
            }
            OpenBrace => self.table()?,
            Function => self.body()?,
            Not => un(60, self.expr(UNARY_POWER)?),
            Hash => un(61, self.expr(UNARY_POWER)?),
            Minus => un(62, self.expr(UNARY_POWER)?),
            Tilde => un(63, self.expr(UNARY_POWER)?),
            _ => return None,
        };
        self.operators(first, least)
    }

    #[inline(always)]
    fn operators<V: Value>(&mut self, mut value: V, least: u8) -> Option<V> {
        loop {
            let (left, right, tag) = match self.token {
                Or => (1, 1, 40),
                And => (2, 2, 41),
                Less => (3, 3, 42),
                Greater => (3, 3, 43),
                LessEqual => (3, 3, 44),
                GreaterEqual => (3, 3, 45),
                NotEqual => (3, 3, 46),
                Equal => (3, 3, 47),
                Bar => (4, 4, 48),
                Tilde => (5, 5, 49),
                Amp => (6, 6, 50),
                ShiftLeft => (7, 7, 51),
                ShiftRight => (7, 7, 52),
                Concat => (8, 7, 53),
                Plus => (9, 9, 54),
                Minus => (9, 9, 55),
                Star => (10, 10, 56),
                Slash => (10, 10, 57),
                Slashes => (10, 10, 58),
                Percent => (10, 10, 59),
                Caret => (12, UNARY_POWER, 64),
                _ => (0, 0, 0),
            };
            if left <= least {
                return Some(value);
            }
            self.bump();
            value = bin(tag, value, self.expr(right)?);
        }
    }
}
