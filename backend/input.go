// Package backend holds the jobs that users ask of Croque. It opens input, tells
// the formats apart, and connects each of them to the engine.
//
// It serves the croque command, and is not part of the promised Go API.
package backend

import (
	"bufio"
	"fmt"
	"io"
	"os"

	"github.com/croque-solver/croque/backend/internal/decode"
)

// maxInputSize limits a file's size after decompression.
const maxInputSize = 4 << 30

// detectionSize is how much of the text decides its format.
const detectionSize = 64 << 10

// input is an opened instance. It reads as plain UTF-8 with LF line ends,
// however the file was compressed and encoded.
type input struct {
	*bufio.Reader
	name   string // for messages
	format formatName
	close  func()
}

// openInput opens a file, or standard input for "-".
func openInput(path string) (*input, error) {
	if path == "-" {
		return newInput("<stdin>", os.Stdin, maxInputSize)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	if info, err := file.Stat(); err == nil && info.Size() > maxInputSize {
		_ = file.Close()
		return nil, fmt.Errorf("%s: %w: the limit is %d GiB", path, decode.ErrTooLarge, maxInputSize>>30)
	}
	in, err := newInput(path, file, maxInputSize)
	if err != nil {
		_ = file.Close()
		return nil, err
	}
	release := in.close
	in.close = func() {
		release()
		_ = file.Close()
	}
	return in, nil
}

// newInput decodes r and detects its format. Reading more than limit
// decompressed bytes fails with [decode.ErrTooLarge].
func newInput(name string, r io.Reader, limit int64) (*input, error) {
	text, release, err := decode.Text(r, limit)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	in := &input{Reader: bufio.NewReaderSize(text, detectionSize), name: name, close: release}
	head, err := decode.Peek(in.Reader, detectionSize)
	if err == nil {
		in.format, err = detectFormat(head)
	}
	if err != nil {
		release()
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return in, nil
}
