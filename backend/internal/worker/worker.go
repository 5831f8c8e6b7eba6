// Package worker runs jobs in child processes, each under a cap on memory. A Go
// program cannot recover from running out of memory, so only a process of its
// own lets one job fail alone. It knows nothing of solving.
//
// A worker reads orders from its standard input, one job at a time, and writes
// notices to its standard output. The end of its input tells it to stop.
package worker

import (
	"context"
	"encoding/gob"
	"io"
	"os"
	"sync"
	"time"

	"github.com/croque-solver/croque/backend/limits"
)

// order is a job for a worker.
type order struct {
	Input []byte
	// Cap is the same in all orders to one worker.
	Cap int64
}

// notice tells the pool of a worker's memory or of its job's news, and at last of its job's output.
type notice struct {
	Memory int64
	News   []byte
	Done   bool
	Output []byte
}

// watchInterval lets a job that does nothing but allocate pass its cap by some 10 MB.
const watchInterval = 5 * time.Millisecond

// Work makes this process a worker. It answers each order with do, whose context
// ends when the pool wants the answer at once. It returns when in ends. do may tell the pool
// of news before it returns; what it tells later is dropped.
func Work(in io.Reader, out io.Writer, do func(ctx context.Context, input []byte, tell func(news []byte)) []byte) error {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	orders := make(chan order, 1)
	go func() {
		defer close(orders)
		defer stop()
		for decoder := gob.NewDecoder(in); ; {
			var next order
			if decoder.Decode(&next) != nil {
				// If the pool has died, nobody else would end a job that is stuck.
				time.AfterFunc(2*stopGrace, func() { os.Exit(1) })
				return
			}
			orders <- next
		}
	}()
	encoder := gob.NewEncoder(out)
	var confined sync.Once
	for job := range orders {
		confined.Do(func() {
			limits.CollectBefore(job.Cap)
			confine(job.Cap)
		})
		if err := watch(encoder, func(tell func([]byte)) []byte { return do(ctx, job.Input, tell) }); err != nil {
			return err
		}
	}
	return nil
}

// watch runs job, and sends a notice whenever the memory changes by a mebibyte.
func watch(notices *gob.Encoder, job func(tell func([]byte)) []byte) error {
	done, news, over := make(chan []byte, 1), make(chan []byte), make(chan struct{})
	defer close(over)
	go func() {
		done <- job(func(item []byte) {
			select {
			case news <- item:
			case <-over:
			}
		})
	}()
	ticker := time.NewTicker(watchInterval)
	defer ticker.Stop()
	for told := int64(0); ; {
		select {
		case output := <-done:
			return notices.Encode(notice{Memory: limits.MemoryInUse(), Done: true, Output: output})
		case item := <-news:
			if err := notices.Encode(notice{Memory: told, News: item}); err != nil {
				return err
			}
		case <-ticker.C:
		}
		if memory := limits.MemoryInUse(); memory>>20 != told>>20 {
			told = memory
			if err := notices.Encode(notice{Memory: memory}); err != nil {
				return err
			}
		}
	}
}
