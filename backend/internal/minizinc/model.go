package minizinc

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/croque-solver/croque/msc"
)

func hasExtension(path, extension string) bool {
	return strings.EqualFold(filepath.Ext(path), extension)
}

// outputAnnotation is what only FlatZinc has.
var outputAnnotation = regexp.MustCompile(`^[^"%]*::\s*output_(?:var|array)\b`)

// IsModel reports whether the files are a MiniZinc model and its data. A lone
// file with FlatZinc's output annotations is FlatZinc, whatever its name.
func IsModel(files []string) bool {
	if !slices.ContainsFunc(files, func(path string) bool { return hasExtension(path, ".mzn") }) {
		return false
	}
	// A pipe could not be read a second time.
	if info, err := os.Stat(files[0]); len(files) > 1 || err != nil || !info.Mode().IsRegular() {
		return len(files) > 1
	}
	text, _, _ := readText(files[0])
	return !strings.Contains(text, "output_") ||
		!slices.ContainsFunc(newFile("", text).items, func(item *Item) bool { return outputAnnotation.MatchString(item.Text) })
}

// Model is a MiniZinc model with its data, which can be compiled for Croque
// whether or not that is installed.
type Model struct {
	driver  Driver
	files   []string
	data    []string
	scratch string
	inputs  []*input
	// compilations names the folder of each.
	compilations int
}

// Open prepares to compile files, with further data as in "n=3". The driver's
// messages go to stderr. The model must be closed.
func Open(files, data []string, stderr io.Writer) (*Model, error) {
	driver, err := Find("", stderr)
	if err != nil {
		return nil, err
	}
	m := &Model{driver: driver, files: files, data: data}
	if m.inputs, err = readInputs(files); err != nil {
		return nil, err
	}
	scratch, err := os.MkdirTemp("", "croque-")
	if err != nil {
		return nil, err
	}
	// The compiler names files by their real paths.
	if m.scratch, err = realPath(scratch); err != nil {
		return nil, errors.Join(err, os.Remove(scratch))
	}
	// Only the library is wanted: MiniZinc never starts this solver.
	m.driver.solver, err = msc.Install(filepath.Join(m.scratch, "solver"), msc.Solver{Executable: driver.program, Version: "0.0.0"})
	if err != nil {
		m.Close()
		return nil, err
	}
	return m, nil
}

// Hash tells models apart by the text of their files, and their data.
func (m *Model) Hash() string {
	texts := slices.Clone(m.data)
	for _, in := range m.inputs {
		texts = append(texts, in.text)
	}
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Appendf(nil, "%q", texts)))
}

// Close removes all that was compiled.
func (m *Model) Close() { _ = os.RemoveAll(m.scratch) }

// Trace says how far [Compiled.Locate] can lead back from a compiled constraint. Any
// but Untraced keeps the compiler from simplifying one constraint by another.
type Trace uint8

// The traces.
const (
	Untraced Trace = iota
	// ToItems gives each of [Model.Constraints] a number for its name.
	ToItems
	// ToInstances keeps the compiler's paths, which can take ten times the space of the constraints.
	ToInstances
)

// Compilation says how to compile a model.
type Compilation struct {
	// AllNames makes an output of every variable that the model declares without a
	// value, in place of those that its output item shows.
	AllNames bool
	// ForHint makes outputs of them too, but leaves what is shown as it is.
	ForHint bool
	// Enumerates exempts a satisfaction problem from that, since its solutions are told apart by their outputs.
	Enumerates bool
	Trace      Trace
	// Part, if set, is compiled in place of the whole model. With a trace, its places must be whole items.
	Part *Part
	// Values is more data.
	Values string
	// Constraints is more items of the model.
	Constraints string
}

// Compiled is FlatZinc with its output model, and what the compiler said.
type Compiled struct {
	Flat, OutputModel, Messages string
	// Model is what it was compiled from.
	Model *Model

	staged staged
	// trail is Messages with the files by their numbers.
	trail string
}

// ErrRefused is the cause when the compiler finds an error.
var ErrRefused = errors.New("MiniZinc cannot compile")

// Compile compiles the model. It returns ctx's error when ctx ends.
func (m *Model) Compile(ctx context.Context, how Compilation) (Compiled, error) {
	m.compilations++
	folder := filepath.Join(m.scratch, strconv.Itoa(m.compilations))
	err := os.Mkdir(folder, 0o700)
	if err != nil {
		return Compiled{}, err
	}
	c := Compiled{Flat: filepath.Join(folder, "model.fzn"), OutputModel: filepath.Join(folder, "model.ozn"), Model: m}
	if how.ForHint {
		how.Constraints += m.unshownOutput(ctx, folder, how.Enumerates)
	}
	if c.staged, err = m.stage(folder, how); err != nil {
		return Compiled{}, err
	}
	compiler := m.driver.command(ctx, m.flags(c, how), c.staged.operands)
	compiler.Stop, compiler.Dir = os.Kill, c.staged.folder
	messages, err := compiler.CombinedOutput()
	c.Messages, c.trail = c.staged.named.Replace(string(messages)), c.staged.numbered.Replace(string(messages))
	switch {
	case ctx.Err() != nil:
		return Compiled{}, ctx.Err()
	case err != nil:
		return Compiled{}, fmt.Errorf("%w %s: %w\n%s", ErrRefused, strings.Join(m.files, " "), err, strings.TrimSpace(c.Messages))
	case how.AllNames || how.ForHint:
		err = c.nameArrays()
	}
	return c, cmp.Or(err, completeOutputModel(c.OutputModel))
}

// Remove gives back the space of a compilation before the model is closed.
func (c Compiled) Remove() { _ = os.RemoveAll(filepath.Dir(c.Flat)) }

func (m *Model) flags(c Compiled, how Compilation) []string {
	args := []string{"--solver", m.driver.solver, "--compile", "--fzn", c.Flat, "--ozn", c.OutputModel}
	if how.AllNames {
		args = append(args, "--output-mode", "dzn")
	}
	if how.Trace != Untraced {
		// Without a place for its table of paths, the compiler writes one beside the model.
		args = append(args, "-g", "--output-paths-to-file", c.Flat+".paths")
	}
	if how.Trace == ToInstances {
		args = append(args, "--keep-paths")
	}
	if how.Values != "" {
		// A solution also shows the variables that the model defines, whose values then become equations.
		args = append(args, "--allow-multiple-assignments")
	}
	return append(args, m.dataFlags()...)
}

func (m *Model) dataFlags() (args []string) {
	for _, assignment := range m.data {
		args = append(args, "-D", assignment)
	}
	return args
}

// Show prints through an output model what solve writes in FlatZinc's convention.
func (m *Model) Show(ctx context.Context, outputModel string, stdout io.Writer, solve func(io.Writer) error) error {
	return m.driver.Show(ctx, outputModel, stdout, solve)
}
