// Package wholefile writes files that appear whole or not at all.
package wholefile

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write writes a file that appears whole or not at all, compressed if its name says so. An existing
// file keeps its permissions, a link is followed, and a device or pipe is written in place.
func Write(path string, write func(io.Writer) error) error {
	write, err := compressedByName(path, write)
	if err == nil {
		err = replaceFile(path, 0, write)
	}
	return failedWrite(path, err)
}

// WriteDurably is [Write] for bytes that are never compressed, and are on the disk before they replace the earlier ones.
func WriteDurably(path string, data []byte) error {
	return failedWrite(path, replaceFile(path, os.O_SYNC, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}))
}

// CheckWritable returns the error that [Write] would, as far as that can be known beforehand.
func CheckWritable(path string) error {
	if _, err := compressedByName(path, nil); err != nil || IsStream(path) {
		return failedWrite(path, err)
	}
	// A rename would replace even a file that its owner has protected.
	if err := writeOpened(path, 0, Text("")); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return failedWrite(path, err)
	}
	draft := draftBeside(linkTarget(path))
	return failedWrite(path, cmp.Or(writeOpened(draft, os.O_CREATE|os.O_EXCL, Text("")), os.Remove(draft)))
}

func failedWrite(path string, err error) error {
	if failure := new(fs.PathError); errors.As(err, &failure) {
		err = failure.Err // its path is that of the draft
	}
	if err != nil {
		return fmt.Errorf("writing %s: %w", path, err)
	}
	return nil
}

// IsStream reports whether path is a device, a pipe, or the file that takes this program's own output.
func IsStream(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir() && (!info.Mode().IsRegular() || ownStream(info) != nil)
}

// ownStream returns standard output or error if it goes to that file, as it does for /dev/stdout.
func ownStream(file fs.FileInfo) *os.File {
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if info, err := stream.Stat(); err == nil && os.SameFile(info, file) {
			return stream
		}
	}
	return nil
}

// linkTarget follows links, also to a file that is not there yet.
func linkTarget(path string) string {
	const mostLinks = 40 // where Linux gives up
	for range mostLinks {
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if folder, _ := filepath.Split(path); !filepath.IsAbs(target) {
			target = folder + target // to clean it would misread ".." in a linked folder
		}
		path = target
	}
	return path
}

func draftBeside(path string) string {
	folder, _ := filepath.Split(path)
	return folder + ".croque-" + rand.Text()
}

func replaceFile(path string, flags int, write func(io.Writer) error) error {
	existing, err := os.Stat(path)
	if err == nil && ownStream(existing) != nil {
		return writeBuffered(ownStream(existing), write)
	} else if err == nil && !existing.Mode().IsRegular() {
		return writeOpened(path, 0, write)
	}
	path = linkTarget(path)
	draft := draftBeside(path)
	err = writeOpened(draft, os.O_CREATE|os.O_EXCL|flags, write)
	if err == nil && existing != nil {
		err = os.Chmod(draft, existing.Mode().Perm())
	}
	if err == nil {
		err = os.Rename(draft, path)
	}
	if err != nil {
		_ = os.Remove(draft)
	}
	return err
}

func writeOpened(path string, flags int, write func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY|flags, 0o666)
	if err != nil {
		return err
	}
	return cmp.Or(writeBuffered(file, write), file.Close())
}

func writeBuffered(w io.Writer, write func(io.Writer) error) error {
	out := bufio.NewWriterSize(w, 64<<10)
	return cmp.Or(write(out), out.Flush())
}

// Text returns a function for [Write] that writes text.
func Text(text string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	}
}

// Copy is [Write] with the content of another file.
func Copy(to, from string) error {
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer func() { _ = source.Close() }()
	return Write(to, func(w io.Writer) error {
		_, err := io.Copy(w, source)
		return err
	})
}
