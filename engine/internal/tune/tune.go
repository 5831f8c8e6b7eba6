// Package tune reads experimental parameters from the environment.
package tune

import (
	"os"
	"strconv"
)

// F returns the parameter of that name, or the default.
func F(name string, fallback float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv("T_"+name), 64); err == nil {
		return v
	}
	return fallback
}
