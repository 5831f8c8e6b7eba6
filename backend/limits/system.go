package limits

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"time"
)

// System has the limits that the operating system sets on this process, as ulimit -t, -v and -d do.
// It enforces them by killing, or by refusing memory, which a Go program does not survive. Zero stands for no limit.
type System struct {
	CPUTime            time.Duration
	AddressSpace, Data int64 // in bytes
}

const (
	// windDown is the time that a stopped job takes to print its answer and clean up, with all its threads still busy.
	windDown = 300 * time.Millisecond
	// heapArena is the step by which Go's heap takes address space.
	heapArena = 64 << 20
	// spareBytes and spareShare of the heap are kept free, for what is allocated between two looks. A model's arrays grow with the heap.
	spareBytes, spareShare = 32 << 20, 0.15
	// packedShare of the rest is what a job may fill. The gaps between its objects take address space too.
	packedShare = 0.9
)

// Enforce calls stop while there is still time and memory to print an answer. It returns then, or when ctx ends.
func (s System) Enforce(ctx context.Context, stop context.CancelCauseFunc) {
	if s == (System{}) {
		return
	}
	lastLook, lastUsed := time.Now(), CPUTime()
	watch(ctx, stop, func() error {
		used := CPUTime()
		cores := min(max(float64(used-lastUsed)/float64(time.Since(lastLook)), 1), float64(runtime.GOMAXPROCS(0)))
		lastLook, lastUsed = time.Now(), used
		if s.CPUTime > 0 && used+min(time.Duration(cores*float64(windDown)), s.CPUTime/2) >= s.CPUTime {
			return ErrCPUTime
		}
		// New threads take address space too, so the allowance is worked out anew.
		if allowed := s.mappable(); allowed > 0 {
			CollectBefore(packed(allowed))
			if PeakMemory() >= allowed {
				return ErrMemory
			}
		}
		return nil
	})
}

func packed(mappable int64) int64 { return int64(math.Ceil(packedShare * float64(mappable))) }

// mappable returns how much the Go runtime may safely map, or 0 if there is no limit.
func (s System) mappable() int64 {
	if s.AddressSpace == 0 && s.Data == 0 {
		return 0
	}
	space, data := Reserved()
	mapped, room := PeakMemory(), int64(math.MaxInt64)
	if s.AddressSpace > 0 {
		room = mapped + (s.AddressSpace-space)/heapArena*heapArena
	}
	if s.Data > 0 {
		room = min(room, mapped+s.Data-data)
	}
	return max(int64(float64(room)*(1-spareShare))-spareBytes, 1)
}

// WithinSystem lowers a limit on memory, of which 0 is none, to what the operating system allows.
func WithinSystem(limit int64) int64 {
	allowed := packed(OfSystem().mappable())
	return min(cmp.Or(limit, allowed), cmp.Or(allowed, limit))
}

// WithSystem returns a context that ends shortly before a limit of the
// operating system, on CPU time or memory, would end the process.
func WithSystem(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, stop := context.WithCancelCause(ctx)
	go OfSystem().Enforce(ctx, stop)
	return ctx, func() { stop(nil) }
}
