package syntax

import (
	"errors"
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// The grammar of one item. Participle quotes the names of these types in its
// messages, so they read as the terms of the language.

type statement struct {
	Pos         lexer.Position
	Predicate   *predicate   `parser:"( 'predicate' @@"`
	Constraint  *constraint  `parser:"| 'constraint' @@"`
	Solve       *goal        `parser:"| 'solve' @@"`
	Declaration *declaration `parser:"| @@ )"`
	Semicolon   lexer.Token  `parser:"@';'"`
}

type predicate struct {
	Name       lexer.Token  `parser:"@Name '('"`
	Parameters []*parameter `parser:"( @@ ( ',' @@? )* )? ')'"`
}

type parameter struct {
	Type        typeName     `parser:"@@ ':'"`
	Name        lexer.Token  `parser:"@Name"`
	Annotations []expression `parser:"( '::' @@ )*"`
}

type declaration struct {
	Declared parameter   `parser:"@@"`
	Value    *expression `parser:"( '=' @@ )?"`
}

type constraint struct {
	Name        lexer.Token  `parser:"@Name '('"`
	Args        expressions  `parser:"@@ ')'"`
	Annotations []expression `parser:"( '::' @@ )*"`
}

type goal struct {
	Annotations []expression `parser:"( '::' @@ )*"`
	Satisfy     lexer.Token  `parser:"( @'satisfy'"`
	Optimize    lexer.Token  `parser:"| @( 'minimize' | 'maximize' )"`
	Objective   *expression  `parser:"  @@ )"`
}

type typeName struct {
	Indices []domain `parser:"( 'array' '[' @@ ( ',' @@ )* ']' 'of' )?"`
	IsVar   bool     `parser:"@'var'?"`
	IsSet   bool     `parser:"( @'set' 'of' )?"`
	Domain  domain   `parser:"@@"`
}

type domain struct {
	Tokens  []lexer.Token
	Word    string   `parser:"  @( 'bool' | 'int' | 'float' )"`
	Numbers *numbers `parser:"| @@"`
}

// numbers is a number, a range or a set literal.
type numbers struct {
	Pos     lexer.Position
	Ends    []number   `parser:"  @@ ( '..' @@ )?"`
	IsSet   bool       `parser:"| @'{'"`
	Leading *numberRun `parser:"  ( @@?"`
	Last    *number    `parser:"    @@ )? '}'"`
}

type number struct {
	Token lexer.Token `parser:"@( Int | Float )"`
}

type expressions struct {
	List []element `parser:"( @@ ( ',' @@ )* )?"`
}

type element struct {
	Leading *literalRun `parser:"@@?"`
	Last    expression  `parser:"@@"`
}

type expression struct {
	Pos     lexer.Position
	Name    string       `parser:"  @Name"`
	Args    *expressions `parser:"  ( '(' @@ ')'"`
	Index   string       `parser:"  | '[' @Int ']' )?"`
	Numbers *numbers     `parser:"| @@"`
	Bool    lexer.Token  `parser:"| @( 'true' | 'false' )"`
	String  string       `parser:"| @String"`
	Array   *expressions `parser:"| '[' @@ ']'"`
}

// literalRun and numberRun are custom productions: one or more one-token
// expressions, each with a comma after it. They keep long lists quick and small.
type (
	literalRun struct{ tokens []*lexer.Token }
	numberRun  struct{ tokens []*lexer.Token }
)

func (r *literalRun) Parse(tokens *lexer.PeekingLexer) (err error) {
	r.tokens, err = takeRun(tokens, func(t *lexer.Token) bool {
		return isNumber(t) || t.Type == tokenName || t.Value == "true" || t.Value == "false"
	})
	return err
}

func (r *numberRun) Parse(tokens *lexer.PeekingLexer) (err error) {
	r.tokens, err = takeRun(tokens, isNumber)
	return err
}

func isNumber(t *lexer.Token) bool { return t.Type == tokenInt || t.Type == tokenFloat }

func takeRun(tokens *lexer.PeekingLexer, fits func(*lexer.Token) bool) (run []*lexer.Token, err error) {
	for fits(tokens.Peek()) {
		before := tokens.MakeCheckpoint()
		token := tokens.Next()
		if tokens.Next().Value != "," {
			tokens.LoadCheckpoint(before)
			break
		}
		run = append(run, token)
	}
	if run == nil {
		return nil, participle.NextMatch
	}
	return run, nil
}

// grammar is built on first use, to keep it out of the start-up time.
var grammar = sync.OnceValue(func() *participle.Parser[statement] {
	return participle.MustBuild[statement](participle.Lexer(tokenKinds{}), participle.UseLookahead(0))
})

// parseByGrammar reads the item at c, which must lie whole in the window.
func parseByGrammar(c *cursor, item *Item) error {
	tokens, err := lexer.Upgrade(&itemLexer{cursor: c})
	if err != nil {
		return err
	}
	parsed, err := grammar().ParseFromLexer(tokens)
	var mismatch participle.Error
	if errors.As(err, &mismatch) {
		return positionOf(mismatch.Position()).Errorf("syntax error: %.300s", mismatch.Message())
	}
	if err != nil {
		return err
	}
	return parsed.convert(item)
}
