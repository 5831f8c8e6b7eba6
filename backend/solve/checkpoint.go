package solve

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync"
	"time"

	"github.com/croque-solver/croque/backend/internal/wholefile"
	"github.com/croque-solver/croque/engine"
)

const (
	// A checkpoint is saved each second at first, and then after each twentieth of the time so far, up to a minute.
	shortestInterval, longestInterval, intervalsSoFar = time.Second, time.Minute, 20
	// savesPerInterval keeps the saving of a vast model to a small part of the time.
	savesPerInterval = 20
)

// checkpointFile keeps a checkpoint on disk. nil keeps none.
type checkpointFile struct {
	*engine.Checkpoint
	path  string
	quit  chan struct{}
	saver sync.WaitGroup
	// written is what the file has, or what is not worth a file.
	written []byte
}

// openCheckpoint reads the checkpoint of the instance at path, unless there is none yet.
func (o Options) openCheckpoint(path string) (*checkpointFile, error) {
	if o.Checkpoint == "-" || wholefile.IsStream(o.Checkpoint) {
		return nil, fmt.Errorf("%s: a checkpoint must be an ordinary file", o.Checkpoint)
	}
	data, err := os.ReadFile(o.Checkpoint)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	source := hashOf(path)
	if o.compiled != nil {
		source = o.compiled.Model.Hash()
	}
	program, _ := os.Executable()
	f := &checkpointFile{Checkpoint: engine.NewCheckpoint(hashOf(program), source), path: o.Checkpoint, quit: make(chan struct{})}
	if len(data) > 0 {
		if err := f.UnmarshalBinary(data); err != nil {
			return nil, f.refusal(err)
		}
	}
	f.written, err = f.MarshalBinary()
	return f, err
}

func (f *checkpointFile) refusal(cause error) error {
	return fmt.Errorf("%s: %w. It is left as it is: remove it to start afresh, or name another file", f.path, cause)
}

// hashOf is empty for what cannot be read a second time. It passes over the comments
// that begin a file, where MiniZinc notes its command line.
func hashOf(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || path == "-" {
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }()
	content, hash := bufio.NewReader(file), sha256.New()
	for first, _ := content.Peek(1); string(first) == "%"; first, _ = content.Peek(1) {
		_, _ = content.ReadString('\n')
	}
	if _, err := io.Copy(hash, content); err != nil {
		return ""
	}
	return hex.EncodeToString(hash.Sum(nil))
}

// keepSaving saves now and then until the file is closed. A failure is told once, and the solve goes on.
func (f *checkpointFile) keepSaving(warn func(string)) {
	start, hasFailed := time.Now(), false
	for wait := shortestInterval; ; {
		select {
		case <-f.quit:
			return
		case <-time.After(wait):
		}
		began := time.Now()
		if err := f.save(); err != nil && !hasFailed {
			warn(err.Error())
			hasFailed = true
		}
		wait = max(shortestInterval, min(time.Since(start)/intervalsSoFar, longestInterval), savesPerInterval*time.Since(began))
	}
}

func (f *checkpointFile) save() error {
	data, err := f.MarshalBinary()
	if err != nil || bytes.Equal(data, f.written) {
		return err
	}
	if err = wholefile.WriteDurably(f.path, data); err == nil {
		f.written = data
	}
	return err
}

// close saves a last time. The engine need not have stopped.
func (f *checkpointFile) close() error {
	if f == nil {
		return nil
	}
	close(f.quit)
	f.saver.Wait()
	return f.save()
}

// KeepCheckpoint is for a job that calls the engine by itself. It opens a checkpoint, and keeps its file up to
// date until finish is given the error of the solve. That returns it with any of its own.
func KeepCheckpoint(path string, warn func(string)) (c *engine.Checkpoint, finish func(error) error, err error) {
	f, err := Options{Checkpoint: path}.openCheckpoint("-")
	if err != nil {
		return nil, nil, err
	}
	f.saver.Go(func() { f.keepSaving(warn) })
	return f.Checkpoint, func(err error) error {
		if errors.Is(err, engine.ErrOtherModel) {
			err = f.refusal(err)
		}
		return errors.Join(err, f.close())
	}, nil
}

// resume gives the plan its checkpoint. One that the user has not asked for gives way to whatever it does not suit.
func (j *Job) resume(path string, plan *Plan, opts Options) error {
	if opts.Checkpoint == "" {
		return nil
	}
	if err := plan.engine.CheckCheckpoint(plan.model); err != nil && opts.CheckpointIsOptional {
		return nil
	} else if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	f, err := opts.openCheckpoint(path)
	if err != nil && opts.CheckpointIsOptional {
		opts.warn(err.Error())
		return nil
	} else if err != nil {
		return err
	}
	j.update(func() {
		j.checkpoint, plan.engine.Checkpoint = f, f.Checkpoint
		f.saver.Go(func() { f.keepSaving(opts.warn) })
	})
	return nil
}
