package worker

import (
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"sync"
	"time"
)

// The reasons for which a job is ended.
var (
	ErrOverCap   = errors.New("the job passed its cap on memory")
	ErrOverTotal = errors.New("the job was the largest when all jobs together passed their cap on memory")
)

const (
	// stopGrace is how long a worker has for its answer once it is told to stop.
	stopGrace = 2 * time.Second
	// reusableMemory is the most that a worker may hold to be kept for another
	// job. Starting a process takes far longer than a small job does.
	reusableMemory = 48 << 20
	// reusableInput is the largest input after which it is kept. Its encoder here holds on to a buffer of that size.
	reusableInput = 128 << 10
	// keptComplaint is how much of a worker's standard error goes into an error.
	keptComplaint = 8 << 10
)

// Pool starts this program as workers, and keeps those that stayed small.
type Pool struct {
	// Args make this program call [Work].
	Args []string
	// Cap limits the memory of one job in bytes, and Total that of all running jobs.
	Cap, Total int64

	mutex   sync.Mutex
	idle    []*process
	running map[*process]int64 // with the memory of each
	closed  bool
}

// process is one worker.
type process struct {
	command   *exec.Cmd
	input     io.Closer
	orders    *gob.Encoder
	notices   *gob.Decoder
	complaint head
	// killedFor is guarded by the pool's mutex.
	killedFor error
}

// Run has a worker answer input. When ctx ends the worker is told to answer at
// once, and if it does not, it is killed and the error is ctx's. hear is given the job's news.
func (p *Pool) Run(ctx context.Context, input []byte, hear func(news []byte)) ([]byte, error) {
	for {
		w, reused, err := p.take()
		if err != nil {
			return nil, fmt.Errorf("starting a worker: %w", err)
		}
		// A worker may have been killed while it was idle, which is no fault of this job.
		if err := w.orders.Encode(order{input, p.Cap}); err == nil {
			return p.follow(ctx, w, len(input) <= reusableInput, hear)
		} else if failure := p.retire(w); !reused {
			return nil, failure
		}
	}
}

// follow reads the notices of a worker that has its order.
func (p *Pool) follow(ctx context.Context, w *process, isReusable bool, hear func([]byte)) ([]byte, error) {
	ended := make(chan struct{})
	defer close(ended)
	unhurried := context.AfterFunc(ctx, func() {
		_ = w.input.Close()
		select {
		case <-time.After(stopGrace):
			p.kill(w, ctx.Err())
		case <-ended:
		}
	})
	for {
		var latest notice
		if w.notices.Decode(&latest) != nil {
			unhurried()
			return nil, p.retire(w)
		}
		if latest.News != nil {
			hear(latest.News)
		}
		if !latest.Done {
			p.account(w, latest.Memory)
			continue
		}
		if !unhurried() || !isReusable || latest.Memory > min(reusableMemory, p.Cap/2) || !p.keep(w) {
			_ = p.retire(w)
		}
		return latest.Output, nil
	}
}

func (p *Pool) take() (w *process, reused bool, err error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if last := len(p.idle) - 1; last >= 0 {
		w, p.idle = p.idle[last], p.idle[:last]
		return w, true, nil
	}
	w, err = start(p.Args)
	return w, false, err
}

func start(args []string) (*process, error) {
	program, err := executable()
	if err != nil {
		return nil, err
	}
	w := &process{command: exec.Command(program, args...)}
	w.command.Args[0], w.command.Stderr = os.Args[0], &w.complaint
	// A job uses one thread, and the watch and the collector share another. Each
	// further thread, and each arena of the C library, would take address space.
	w.command.Env = append(os.Environ(), "GOMAXPROCS=2", "MALLOC_ARENA_MAX=1")
	input, err := w.command.StdinPipe()
	if err != nil {
		return nil, err
	}
	output, err := w.command.StdoutPipe()
	if err != nil {
		return nil, err
	}
	w.input, w.orders, w.notices = input, gob.NewEncoder(input), gob.NewDecoder(output)
	return w, w.command.Start()
}

// account enforces both caps.
func (p *Pool) account(w *process, memory int64) {
	if memory > p.Cap {
		p.kill(w, ErrOverCap)
	} else if largest := p.record(w, memory); largest != nil {
		p.kill(largest, ErrOverTotal)
	}
}

// record notes the memory of w, and returns the largest worker if all together have too much.
func (p *Pool) record(w *process, memory int64) *process {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if w.killedFor != nil {
		return nil
	}
	if p.running == nil {
		p.running = map[*process]int64{}
	}
	p.running[w] = memory
	largest, total := w, int64(0)
	for other, held := range p.running {
		total += held
		if held > p.running[largest] {
			largest = other
		}
	}
	if total <= p.Total {
		return nil
	}
	delete(p.running, largest)
	return largest
}

func (p *Pool) kill(w *process, reason error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if w.killedFor == nil {
		w.killedFor = reason
	}
	delete(p.running, w)
	_ = w.command.Process.Kill()
}

// keep makes w idle, if it can be used again.
func (p *Pool) keep(w *process) bool {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	delete(p.running, w)
	if p.closed || w.killedFor != nil {
		return false
	}
	p.idle = append(p.idle, w)
	return true
}

// refusedMemory matches what Go's runtime says when the kernel refuses it memory.
var refusedMemory = regexp.MustCompile(`(?m)^(fatal error|runtime).*(out of memory|cannot allocate memory|pthread_create failed)`)

// retire ends w, and returns what its job, if it had one, failed of.
func (p *Pool) retire(w *process) error {
	p.kill(w, nil)
	ending := w.command.Wait()
	p.mutex.Lock()
	defer p.mutex.Unlock()
	switch {
	case w.killedFor != nil:
		return w.killedFor
	case refusedMemory.Match(w.complaint):
		return ErrOverCap
	}
	return fmt.Errorf("a worker ended without an answer: %w\n%s", ending, w.complaint)
}

// Close ends the idle workers. A running one ends with its job.
func (p *Pool) Close() {
	p.mutex.Lock()
	idle := p.idle
	p.idle, p.closed = nil, true
	p.mutex.Unlock()
	for _, w := range idle {
		_ = p.retire(w)
	}
}

// head keeps the start of what is written to it.
type head []byte

func (h *head) Write(text []byte) (int, error) {
	*h = append(*h, text[:min(len(text), keptComplaint-len(*h))]...)
	return len(text), nil
}
