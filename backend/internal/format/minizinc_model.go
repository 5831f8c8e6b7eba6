package format

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/croque-solver/croque/backend/internal/interrupt"
	"github.com/croque-solver/croque/backend/internal/minizinc"
)

func hasModelExtension(path string) bool {
	extension := strings.ToLower(filepath.Ext(path))
	return extension == ".mzn" || extension == ".dzn"
}

// isMiniZincModel reports whether the unread input looks like MiniZinc that has
// not been compiled.
func isMiniZincModel(in *Input) bool {
	head, _ := in.Peek(in.Buffered())
	for line := range bytes.Lines(head) {
		for _, start := range []string{`include "`, "constraint forall", "enum ", "output ["} {
			if bytes.HasPrefix(bytes.TrimSpace(line), []byte(start)) {
				return true
			}
		}
	}
	return hasModelExtension(in.Name)
}

// notFlatZinc adds to the reader's error, if there is one, the command to use instead.
func notFlatZinc(name string, cause error) error {
	return errors.Join(cause, fmt.Errorf(
		"%s looks like a MiniZinc model, which is compiled only if it is given as a file whose name ends in .mzn, before its data", name))
}

// LoadCompiled reads the FlatZinc of a compilation. It returns ctx's error when ctx ends.
func LoadCompiled(ctx context.Context, c minizinc.Compiled, opts LoadOptions) (Instance, error) {
	return interrupt.Await(ctx, 0, func() (Instance, error) {
		in, err := Open(c.Flat)
		if err != nil {
			return nil, err
		}
		defer in.Close()
		return in.Load(ctx, opts)
	})
}

// AsCompiled returns an instance whose [Instance.FromData] knows the enums and the optional variables
// of the model that it was compiled from. c may be nil.
func AsCompiled(inst Instance, c *minizinc.Compiled) Instance {
	if c == nil {
		return inst
	}
	return compiledInstance{inst, *c}
}

type compiledInstance struct {
	Instance
	compiled minizinc.Compiled
}

func (c compiledInstance) FromData(output string) (string, error) {
	data, err := c.Instance.FromData(output)
	if err != nil {
		return "", err
	}
	return c.compiled.InFlatTerms(data)
}
