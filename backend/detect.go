package backend

import (
	"bytes"
	"errors"
	"slices"
)

// formatName names a file format as messages do.
type formatName string

const (
	formatFlatZinc     formatName = "FlatZinc"
	formatFlatZincJSON formatName = "FlatZinc JSON"
	formatXCSP3        formatName = "XCSP3"
	formatDIMACS       formatName = "DIMACS CNF"
	formatCSP          formatName = "CSP JSON"
)

var flatZincKeys = []string{"version", "variables", "arrays", "constraints", "output", "solve"}

// detectFormat tells the formats apart by the start of the text. What is none
// of the others counts as FlatZinc, whose parser then says what is wrong.
func detectFormat(head []byte) (formatName, error) {
	text := bytes.TrimSpace(head)
	switch {
	case len(text) == 0 && len(head) < detectionSize:
		return "", errors.New("the input is empty")
	case len(text) == 0:
		return formatFlatZinc, nil
	case text[0] == '<':
		return formatXCSP3, nil
	case text[0] == '{':
		_, rest, _ := bytes.Cut(text, []byte(`"`))
		if key, _, _ := bytes.Cut(rest, []byte(`"`)); slices.Contains(flatZincKeys, string(key)) {
			return formatFlatZincJSON, nil
		}
		return formatCSP, nil
	case text[0] == 'c' && !bytes.HasPrefix(text, []byte("constraint")),
		text[0] == 'p' && len(text) > 1 && (text[1] == ' ' || text[1] == '\t'):
		return formatDIMACS, nil
	}
	return formatFlatZinc, nil
}
