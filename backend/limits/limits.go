// Package limits stops a job at the limits that its user has set, and before
// those of the operating system, so that it still has its answer printed.
package limits

import (
	"context"
	"errors"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"time"
)

// Limits are what a user allows a run. Zero stands for no limit.
type Limits struct {
	Time    time.Duration // by the wall clock
	CPUTime time.Duration // of all threads together
	Memory  int64         // in bytes
}

const (
	// watchInterval is how often the use of CPU time and memory is looked at.
	watchInterval = 10 * time.Millisecond
	// The collector works harder from collectPercent of the memory limit on, and
	// the run is stopped at stopPercent, which leaves room to print the answer.
	collectPercent = 85
	stopPercent    = 95
)

// The causes of a stop.
var (
	ErrMemory  = errors.New("the memory limit is reached")
	ErrCPUTime = errors.New("the limit on CPU time is reached")
)

// Enforce calls stop once the process reaches the limit on time or CPU time, or
// comes near that on memory. It returns then, or when ctx ends.
func (l Limits) Enforce(ctx context.Context, stop context.CancelCauseFunc) {
	if l == (Limits{}) {
		return
	}
	if l.Memory > 0 {
		defer debug.SetMemoryLimit(CollectBefore(l.Memory))
	}
	start := time.Now()
	watch(ctx, stop, func() error {
		switch {
		case l.Time > 0 && time.Since(start) >= l.Time:
			return context.DeadlineExceeded
		case l.CPUTime > 0 && CPUTime() >= l.CPUTime:
			return ErrCPUTime
		case l.Memory > 0 && MemoryInUse() >= l.Memory/100*stopPercent:
			return ErrMemory
		}
		return nil
	})
}

// watch stops with the first cause that look returns.
func watch(ctx context.Context, stop context.CancelCauseFunc, look func() error) {
	ticker := time.NewTicker(watchInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		if cause := look(); cause != nil {
			stop(cause)
			return
		}
	}
}

// collecting keeps two limits that are set at once from losing the lower.
var collecting sync.Mutex

// CollectBefore has the collector work harder near limit, so that garbage is not what
// reaches it. A lower limit stays in force. It returns the earlier setting of [debug.SetMemoryLimit].
func CollectBefore(limit int64) (earlier int64) {
	collecting.Lock()
	defer collecting.Unlock()
	return debug.SetMemoryLimit(min(limit/100*collectPercent, debug.SetMemoryLimit(-1)))
}

// MemoryInUse is what the Go runtime holds of the system's memory.
func MemoryInUse() int64 {
	mapped, released := readMemory()
	return mapped - released
}

// PeakMemory is what the runtime has mapped. It keeps its address space, so that is also the peak.
func PeakMemory() int64 {
	mapped, _ := readMemory()
	return mapped
}

// readMemory returns the bytes that the Go runtime has mapped, and how many of them it has given back.
func readMemory() (mapped, released int64) {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return int64(samples[0].Value.Uint64()), int64(samples[1].Value.Uint64())
}
