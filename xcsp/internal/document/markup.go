package document

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
)

// markupKind is what stands between "<" and its ">".
type markupKind uint8

const (
	startTag markupKind = iota
	emptyTag
	endTag
	characterData
	remark // a comment, a processing instruction or a document type
)

var errTruncated = errors.New("the file ends before its elements are closed: it may be truncated")

// readThrough appends the input up to and including delimiter to r.raw.
func (r *Reader) readThrough(delimiter byte) error {
	for {
		chunk, err := r.in.ReadSlice(delimiter)
		r.raw = append(r.raw, chunk...)
		r.offset += len(chunk)
		r.line += bytes.Count(chunk, []byte("\n"))
		switch {
		case err == nil:
			return nil
		case err == io.EOF: //nolint:errorlint // a wrapped EOF is a damaged archive
			return &Error{r.line, errTruncated}
		case !errors.Is(err, bufio.ErrBufferFull):
			return &Error{r.line, err}
		}
	}
}

// readMarkup reads the rest of the markup whose "<" ends r.raw.
func (r *Reader) readMarkup() (markupKind, error) {
	start := len(r.raw) - 1
	if err := r.readThrough('>'); err != nil {
		return 0, err
	}
	opensWith := func(prefix string) bool { return bytes.HasPrefix(r.raw[start:], []byte(prefix)) }
	switch r.raw[start+1] {
	case '/':
		return endTag, nil
	case '?':
		return remark, r.readUntil(start+len("<?"), "?>")
	case '!':
		switch {
		case opensWith("<!--"):
			return remark, r.readUntil(start+len("<!--"), "-->")
		case opensWith("<![CDATA["):
			return characterData, r.readUntil(start, "]]>")
		case !opensWith("<!DOCTYPE"):
			return 0, r.errorf("malformed markup %.20q", r.raw[start:])
		case bytes.IndexByte(r.raw[start:], '[') >= 0:
			return 0, &Error{r.line, fmt.Errorf("%w: <!DOCTYPE> with declarations of its own, such as entities", errors.ErrUnsupported)}
		}
		return remark, nil
	}
	if err := r.readPastQuotes(start); err != nil {
		return 0, err
	}
	if r.raw[len(r.raw)-2] == '/' {
		return emptyTag, nil
	}
	return startTag, nil
}

func (r *Reader) readUntil(start int, ending string) error {
	for !bytes.HasSuffix(r.raw[start:], []byte(ending)) {
		if err := r.readThrough('>'); err != nil {
			return err
		}
	}
	return nil
}

// readPastQuotes goes on while the last ">" lies inside an attribute's value.
func (r *Reader) readPastQuotes(start int) error {
	var quote byte
	for next := start + 1; ; {
		for ; next < len(r.raw); next++ {
			switch c := r.raw[next]; {
			case c == '<':
				line := r.line - bytes.Count(r.raw[start:], []byte("\n"))
				return &Error{line, errors.New("a tag holds an unescaped <, or lacks its > or a closing quote")}
			case c == quote:
				quote = 0
			case quote == 0 && (c == '"' || c == '\''):
				quote = c
			}
		}
		if quote == 0 {
			return nil
		}
		if err := r.readThrough('>'); err != nil {
			return err
		}
	}
}
