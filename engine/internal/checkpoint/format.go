package checkpoint

import (
	"bytes"
	"cmp"
	"compress/flate"
	"crypto/sha256"
	"encoding/gob"
	"errors"
	"fmt"
	"slices"
	"strconv"
)

// A checkpoint is a line with its format's version, a gob of [saved] under deflate, and the SHA-256 of both.
// A field may be added to a version, but none may be renamed or change its meaning.
const (
	header        = "croque checkpoint "
	formatVersion = 1
)

// saved is the content of a checkpoint. Its slices are never changed in place.
type saved struct {
	// Build has made Model of Source.
	Build, Source string
	Model         Digest
	// Runs counts the solves that have used it.
	Runs uint64
	// Solutions has all the variables of each, the best first. Names has those of the modeller's variables, whose numbers are Named.
	Solutions [][]int64
	Names     []string
	Named     []int32
	// Proved is trusted by Build alone.
	Proved proved
}

type proved struct {
	// Refuted and Bound speak of the model itself.
	Refuted, HasBound bool
	Bound             int64
	// Learnt is of the latest searches first.
	Learnt []learnt
}

// learnt holds for every solution of one searched model that beats the best of the saved solutions.
type learnt struct {
	Searched  Digest
	Cells     int
	Numbering uint64
	// Vars and Least are the halves of atoms: first the root facts, and then the clauses, which end at Ends.
	Vars  []int32
	Least []int64
	Facts int
	Ends  []int32
}

var errDamaged = errors.New("the checkpoint is damaged")

func encode(s saved) ([]byte, error) {
	data := bytes.NewBufferString(header + strconv.Itoa(formatVersion) + "\n")
	packer, _ := flate.NewWriter(data, flate.BestSpeed) // it fails only on another level
	if err := cmp.Or(gob.NewEncoder(packer).Encode(s), packer.Close()); err != nil {
		return nil, err
	}
	checksum := sha256.Sum256(data.Bytes())
	return append(data.Bytes(), checksum[:]...), nil
}

func decode(data []byte) (s saved, err error) {
	line, body, _ := bytes.Cut(data, []byte("\n"))
	number, isOurs := bytes.CutPrefix(line, []byte(header))
	if !isOurs {
		return s, errors.New("this is not a checkpoint")
	}
	switch version, _ := strconv.Atoi(string(number)); {
	case version > formatVersion:
		return s, fmt.Errorf("the checkpoint has format version %d, and this Croque reads version %d", version, formatVersion)
	case len(body) < sha256.Size || sha256.Sum256(data[:len(data)-sha256.Size]) != Digest(data[len(data)-sha256.Size:]):
		return s, fmt.Errorf("%w: its checksum is wrong", errDamaged)
	}
	if err := gob.NewDecoder(flate.NewReader(bytes.NewReader(body))).Decode(&s); err != nil {
		return saved{}, fmt.Errorf("%w: %w", errDamaged, err)
	}
	lacksNamed := func(solution []int64) bool {
		return slices.ContainsFunc(s.Named, func(x int32) bool { return x < 0 || int(x) >= len(solution) })
	}
	if len(s.Names) != len(s.Named) || slices.ContainsFunc(s.Solutions, lacksNamed) || slices.ContainsFunc(s.Proved.Learnt, learnt.isMalformed) {
		return saved{}, fmt.Errorf("%w: its parts do not fit together", errDamaged)
	}
	return s, nil
}

func (l learnt) isMalformed() bool {
	return len(l.Vars) != len(l.Least) || l.Facts < 0 || l.Facts > len(l.Vars) || !slices.IsSorted(l.Ends) ||
		len(l.Ends) > 0 && (l.Ends[0] <= 0 || int(l.Ends[len(l.Ends)-1]) != len(l.Vars)-l.Facts) ||
		slices.ContainsFunc(l.Vars, func(v int32) bool { return v < 0 || int(v) >= l.Cells })
}

func convert[To, From ~int64](values []From) []To {
	converted := make([]To, len(values))
	for i, v := range values {
		converted[i] = To(v)
	}
	return converted
}
