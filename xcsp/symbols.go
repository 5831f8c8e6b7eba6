package xcsp

import (
	"github.com/croque-solver/croque/engine/model"
)

// Symbol returns the symbol that v stands for in the domain of x, or false if
// x is an integer variable.
func (inst *Instance) Symbol(x model.Var, v model.Value) (string, bool) {
	if v < 0 || v >= model.Value(len(inst.symbols)) {
		return "", false
	}
	return inst.symbols[v], inst.symbolic[x]
}
