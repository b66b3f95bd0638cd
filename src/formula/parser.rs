//! Recursive descent over the tokens, from the loosest binding to the tightest.

use super::Mistake;
use super::expression::{self, Binary, Expression, Meaning};
use super::token::{Kind, Token};
use crate::limits::FORMULA_NESTING;

type Parsed = Result<Expression, Mistake>;
type Operators = &'static [(&'static str, Binary)];

const OR: Operators = &[("or", expression::or)];
const AND: Operators = &[("and", expression::and)];
const COMPARISONS: Operators = &[
    ("<", |a, b| f64::from(a < b)),
    (">", |a, b| f64::from(a > b)),
    ("<=", |a, b| f64::from(a <= b)),
    (">=", |a, b| f64::from(a >= b)),
    ("==", |a, b| f64::from(a == b)),
    ("!=", |a, b| f64::from(a != b)),
];
const SUMS: Operators = &[("+", |a, b| a + b), ("-", |a, b| a - b)];
const PRODUCTS: Operators = &[("*", |a, b| a * b), ("/", |a, b| a / b), ("%", expression::modulo)];

pub(super) fn parse(tokens: &[Token]) -> Parsed {
    let mut parser = Parser { tokens, at: 0, depth: 0 };
    let expression = parser.choice()?;
    let next = parser.next();
    match next.kind {
        Kind::End => Ok(expression),
        Kind::Symbol(")") => Err(next.mistake("this bracket closes nothing")),
        Kind::Symbol(",") => Err(next.mistake("a comma only separates arguments; write decimals with a point, as 0.5")),
        _ => Err(parser.expected("an operator")),
    }
}

struct Parser<'a> {
    tokens: &'a [Token],
    at: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    /// `c ? a : b` and `a if c else b`.
    fn choice(&mut self) -> Parsed {
        let first = self.disjunction()?;
        let (condition, value) = if self.take("?") {
            let value = self.nested(Self::choice)?;
            self.require(":")?;
            (first, value)
        } else if self.take("if") {
            let condition = self.disjunction()?;
            self.require("else")?;
            (condition, first)
        } else {
            return Ok(first);
        };
        Ok(Expression::Choose(Box::new([condition, value, self.nested(Self::choice)?])))
    }

    fn disjunction(&mut self) -> Parsed {
        self.chain(OR, Self::conjunction, Expression::Chain)
    }

    fn conjunction(&mut self) -> Parsed {
        self.chain(AND, Self::comparison, Expression::Chain)
    }

    fn comparison(&mut self) -> Parsed {
        if self.take("not") {
            return Ok(Expression::Apply(expression::not, Box::new(self.nested(Self::comparison)?)));
        }
        self.chain(COMPARISONS, Self::sum, Expression::Compare)
    }

    fn sum(&mut self) -> Parsed {
        self.chain(SUMS, Self::product, Expression::Chain)
    }

    fn product(&mut self) -> Parsed {
        self.chain(PRODUCTS, Self::signed, Expression::Chain)
    }

    /// A sign binds less tightly than a power: `-x^2` is `-(x^2)`.
    fn signed(&mut self) -> Parsed {
        let sign: fn(f64) -> f64 = match self.next().kind {
            Kind::Symbol("-") => |a| -a,
            Kind::Symbol("+") => |a| a,
            Kind::Symbol("!") => expression::not,
            _ => return self.power(),
        };
        self.at += 1;
        Ok(Expression::Apply(sign, Box::new(self.nested(Self::signed)?)))
    }

    /// Powers group from the right: `2^3^2` is `2^9`.
    fn power(&mut self) -> Parsed {
        let base = self.value()?;
        let exponent = if self.take("^") {
            self.nested(Self::signed)?
        } else if self.take("²") {
            Expression::Number(2.0)
        } else if self.take("³") {
            Expression::Number(3.0)
        } else {
            return Ok(base);
        };
        Ok(Expression::Chain(Box::new(base), vec![(expression::power, exponent)]))
    }

    fn value(&mut self) -> Parsed {
        let token = self.next();
        if !matches!(token.kind, Kind::Number(_) | Kind::Name | Kind::Symbol("(" | "if")) {
            return Err(self.expected("a number, a name or a bracket"));
        }
        self.at += 1;
        match token.kind {
            Kind::Number(value) => Ok(Expression::Number(value)),
            Kind::Name => self.named(token),
            Kind::Symbol("if") => self.conditional(token),
            _ => {
                let inner = self.nested(Self::choice)?;
                self.close(token).map(|()| inner)
            }
        }
    }

    /// `if(c, a, b)` and `if c then a else b`.
    fn conditional(&mut self, keyword: &Token) -> Parsed {
        if self.arguments_follow() {
            let parts = self.arguments(keyword)?.try_into();
            let wrong = |_| keyword.mistake("write if(condition, value where it holds, value elsewhere)");
            return parts.map(Expression::Choose).map_err(wrong);
        }
        let condition = self.nested(Self::disjunction)?;
        self.require("then")?;
        let value = self.nested(Self::choice)?;
        self.require("else")?;
        Ok(Expression::Choose(Box::new([condition, value, self.nested(Self::choice)?])))
    }

    /// Whether a bracket opens here that holds a comma of its own.
    fn arguments_follow(&self) -> bool {
        let mut open = 0;
        for token in &self.tokens[self.at..] {
            match token.kind {
                Kind::Symbol("(") => open += 1,
                Kind::Symbol(")") => open -= 1,
                Kind::Symbol(",") if open == 1 => return true,
                _ => {}
            }
            if open <= 0 {
                break;
            }
        }
        false
    }

    fn named(&mut self, name: &Token) -> Parsed {
        let meaning = expression::meaning(&name.text).ok_or_else(|| {
            let shown: String = name.text.chars().take(40).collect();
            name.mistake(format!("\"{shown}\" is not known; use x, y, z, pi, e and functions such as sin, exp, sqrt"))
        })?;
        if let Meaning::Value(value) = meaning {
            return Ok(value);
        }
        let mut arguments = self.arguments(name)?;
        let (count, first) = (arguments.len(), Box::new(arguments.remove(0)));
        let wanted = match (meaning, count) {
            (Meaning::OneArgument(function), 1) => return Ok(Expression::Apply(function, first)),
            (Meaning::TwoArguments(function), 2) | (Meaning::Fold(function), 2..) => {
                return Ok(Expression::Chain(first, arguments.into_iter().map(|next| (function, next)).collect()));
            }
            (Meaning::TwoArguments(_), _) => "two arguments",
            (Meaning::Fold(_), _) => "two arguments or more",
            _ => "one argument",
        };
        Err(name.mistake(format!("{} takes {wanted}, not {count}", name.text)))
    }

    /// One argument or more, in brackets.
    fn arguments(&mut self, function: &Token) -> Result<Vec<Expression>, Mistake> {
        let bracket = self.next();
        if !self.take("(") {
            return Err(function.mistake(format!("{0} needs brackets, as in {0}(x)", function.text)));
        }
        let mut arguments = vec![self.nested(Self::choice)?];
        while self.take(",") {
            arguments.push(self.nested(Self::choice)?);
        }
        self.close(bracket).map(|()| arguments)
    }

    fn chain(
        &mut self,
        operators: Operators,
        operand: fn(&mut Self) -> Parsed,
        join: fn(Box<Expression>, Vec<(Binary, Expression)>) -> Expression,
    ) -> Parsed {
        let first = operand(self)?;
        let mut rest = Vec::new();
        while let Some(&(_, operation)) = operators.iter().find(|(symbol, _)| self.take(symbol)) {
            rest.push((operation, operand(self)?));
        }
        Ok(if rest.is_empty() { first } else { join(Box::new(first), rest) })
    }

    /// Every recursion passes through here, which bounds the stack of parsing and of evaluating.
    fn nested(&mut self, rule: fn(&mut Self) -> Parsed) -> Parsed {
        if self.depth == FORMULA_NESTING {
            let message = format!("the formula is nested deeper than the limit of {FORMULA_NESTING} levels");
            return Err(self.next().mistake(message));
        }
        self.depth += 1;
        let parsed = rule(self);
        self.depth -= 1;
        parsed
    }

    fn next(&self) -> &'a Token {
        &self.tokens[self.at]
    }

    fn take(&mut self, symbol: &'static str) -> bool {
        let found = self.next().kind == Kind::Symbol(symbol);
        self.at += usize::from(found);
        found
    }

    fn require(&mut self, symbol: &'static str) -> Result<(), Mistake> {
        if self.take(symbol) { Ok(()) } else { Err(self.expected(&format!("\"{symbol}\""))) }
    }

    fn close(&mut self, bracket: &Token) -> Result<(), Mistake> {
        if self.next().kind == Kind::End {
            return Err(bracket.mistake("this bracket is never closed"));
        }
        self.require(")")
    }

    fn expected(&self, wanted: &str) -> Mistake {
        let next = self.next();
        next.mistake(match next.kind {
            Kind::End if self.at == 0 => "the formula is empty".into(),
            Kind::End => format!("the formula ends where {wanted} should follow"),
            // Not guessed, since readers disagree about 1/2x.
            Kind::Number(_) | Kind::Name | Kind::Symbol("(") => {
                "an operator is missing before this; write a product with *, as in 2*x".into()
            }
            Kind::Symbol(_) => format!("expected {wanted}, not \"{}\"", next.text),
        })
    }
}
