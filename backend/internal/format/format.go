// Package format adapts each file format to the jobs. It opens input, tells the
// formats apart, loads a model, and reads and prints answers in a format's own
// convention.
//
// A format is an implementation of [Instance], which embeds the defaults, and the [Format]
// that loads it, which is listed in formats. No job asks which format it has.
package format

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/croque-solver/croque/fzn"
)

// Format is what is known of a file format before an instance is loaded.
type Format struct {
	// Extension ends the name of such a file. The folders that split writes name the format by it.
	Extension string
	Protocol
	// NextSolver says who can take a tightened instance.
	NextSolver NextSolver
	// AsFlatZincText, if set, restates a file that MiniZinc would not take as it is.
	AsFlatZincText func(ctx context.Context, w io.Writer, file []byte) error
	// HoldsWarmStart is set if there is a place for a hint within the file.
	HoldsWarmStart bool
	// TakesCompetitionLimits is set if a solve obeys the XCSP competition's environment variables.
	TakesCompetitionLimits bool

	// isBinary keeps a file's bytes as they are, where text has its encoding and line ends changed.
	isBinary bool
	// recognises is given the start of the file, which is never empty. Text comes without leading space.
	recognises func(head []byte) bool
	// load reads an instance. It gives up with ctx's error when ctx ends.
	load func(ctx context.Context, in *Input, opts LoadOptions) (Instance, error)
}

// NextSolver is a way to run another solver on a file.
type NextSolver uint8

// The ways.
const (
	NoSolver NextSolver = iota
	MiniZincSolver
	CommandLine
)

// formats is in the order of detection.
var formats = []*Format{
	CPSAT,
	cpsatText,
	xcsp3,
	flatZincJSON,
	csp,
	DIMACS,
	FlatZinc,
}

// Detect tells the formats apart by the start of the text. What is none
// of the others counts as FlatZinc, whose parser then says what is wrong.
func Detect(head []byte) (*Format, error) {
	if len(bytes.TrimSpace(head)) == 0 && len(head) < detectionSize {
		return nil, errors.New("the input is empty")
	}
	for _, f := range formats {
		if f.matches(head) {
			return f, nil
		}
	}
	return FlatZinc, nil
}

// IsBinary reports whether head is the start of a file in a binary format.
func IsBinary(head []byte) bool {
	return slices.ContainsFunc(formats, func(f *Format) bool { return f.isBinary && f.matches(head) })
}

func (f *Format) matches(head []byte) bool {
	if !f.isBinary {
		head = bytes.TrimSpace(head)
	}
	return len(head) > 0 && f.recognises != nil && f.recognises(head)
}

// WithExtension returns the format that has an extension, or nil.
func WithExtension(extension string) *Format {
	for _, f := range formats {
		if f.Extension == extension {
			return f
		}
	}
	return nil
}

// LoadOptions says what an instance will be used for.
type LoadOptions struct {
	// Rewrite keeps what [Instance.WriteTightened] needs.
	Rewrite bool
	// Relax leaves out of the model what the engine cannot hold, instead of
	// refusing it. Every solution of the file is still one of the model.
	Relax bool
	// Goal keeps the objective and the search annotations in spite of Relax, if nothing else is left out.
	Goal bool
	// Objective keeps at least a single integer objective in spite of Relax.
	Objective bool
	// Guidance is how written FlatZinc tells of a solution.
	Guidance fzn.Guidance
	// Floats admits a file with floats, as Relax does. Only [Solve] then solves the whole of it.
	Floats bool
	// FloatTolerance is how far floats may miss a constraint, or 0 for the default.
	FloatTolerance float64
	// Trace keeps what [Instance.Statements] needs.
	Trace bool
	// Warn, if set, is told of hints that are not followed.
	Warn func(message string)
	// MaxVariables, if positive, refuses a larger model before it is built.
	MaxVariables int
}

// ErrFloats is the cause when a file has floats, and [LoadOptions.Floats] is not set.
var ErrFloats = errors.New("the model has floats, which only solve, check, probe and explain take")

// Load reads the instance in whichever format it has.
func (in *Input) Load(ctx context.Context, opts LoadOptions) (Instance, error) {
	inst, err := in.Format.load(ctx, in, opts)
	if err != nil {
		return nil, err
	}
	// An archive's checksum comes last, perhaps after all that the format reads.
	if _, err := io.Copy(io.Discard, in); err != nil {
		return nil, fmt.Errorf("%s: %w", in.Name, err)
	}
	return inst, checkVariables(inst.Model().NumVars(), opts.MaxVariables)
}
