package format

import (
	"bufio"
	"context"
	"io"
	"iter"

	"github.com/croque-solver/croque/backend/internal/minizinc"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/floats"
	"github.com/croque-solver/croque/engine/model"
)

// Subject is what can be solved: a file's instance, or a builder's problem.
type Subject interface {
	Model() *model.Model
	// Named returns the solution in a form that is ready to be written as JSON.
	Named(values model.Assignment) any
	// WantedSolutions returns how many solutions the file itself asks for, with 0 for all.
	WantedSolutions() (count int64, stated bool)
	// Senses returns the direction of each objective that the format's output states.
	Senses() []model.Sense
	// Costs returns the value of each objective in the file's terms. The engine may hold several
	// as one weighted sum, so its objective and bound mean something to the user only if there is one.
	Costs(values model.Assignment) []Cost
	// Floats returns the whole problem if there are floats, and otherwise nil. Model is then its integer part.
	Floats() *floats.Program
	HasFloatObjective() bool
	// Scale reports whether the file's objective is not the model's variable itself, and how the two are then related.
	Scale() (scale Scale, isScaled bool)

	// solve is what [Solve] calls.
	solve(ctx context.Context, m *model.Model, opts engine.Options, found func(engine.Solution) bool) (floats.Result, error)
}

// Instance is a loaded file.
type Instance interface {
	Subject
	Format() *Format

	// Reporter prints a solve to out. The job flushes out after each call, and
	// deals with write errors.
	Reporter(out *bufio.Writer, opts ReportOptions) Reporter
	// SolutionText returns a solution as lines that ReadClaim can read.
	SolutionText(values model.Assignment) string
	// ReadClaim reads the last solution in a solver's output.
	ReadClaim(output string) (Claim, error)
	// FromData restates for ReadClaim a solution of the model that the file was compiled from.
	// It may guess, which will do for a witness or a hint, but not for a check.
	FromData(output string) (string, error)

	// Spell gives a value as the file has it.
	Spell(x model.Var, v model.Value) any
	// OutputNames ranges over the variables that the file shows under names other than the model's.
	OutputNames() iter.Seq2[string, model.Var]
	// FloatNames ranges over the floats that the modeller would recognise.
	FloatNames() iter.Seq2[string, floats.Var]
	// FloatOutputs names the outputs that show a float which the file does not fix.
	FloatOutputs() []string

	// Statements returns the user's constraints, and needs [LoadOptions.Trace]. Constraints of the model
	// that are in none of them always hold. source is what the file was compiled from, or nil.
	Statements(file string, source *minizinc.Compiled) []Statement
	// Scope returns the variables of one of [Statement.Constraints]. Floats, and the
	// constraints on them, are numbered on from those of the model.
	Scope(constraint int) []model.Var
	// Origin returns where one of [Statement.Constraints] comes from.
	Origin(constraint int) model.Origin
	// Assumptions indexes the constraints of the model that the file only assumes.
	Assumptions() []int

	// IsWhole reports whether each solution of the model is one of the file, in spite of [LoadOptions.Relax].
	IsWhole() bool
	// Skipped counts, by predicate, the constraints that [LoadOptions.Relax] left out.
	Skipped() map[string]int
	// WriteTightened writes the instance in its own format, with domains, a
	// subset for each variable of the model, in place of its own. Nil domains
	// give a valid instance without solutions. It needs [LoadOptions.Rewrite],
	// and may be called many times.
	WriteTightened(w io.Writer, domains []model.Set) error
	// Statable leaves out of a result that is not refuted what the format cannot say.
	// It needs [LoadOptions.Rewrite] and [LoadOptions.Trace].
	Statable(reduced engine.Reduced) engine.Reduced
	// WriteReduced writes the instance with the result of Statable.
	WriteReduced(w io.Writer, reduced engine.Reduced) error
}
