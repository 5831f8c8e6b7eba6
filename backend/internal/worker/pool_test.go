package worker

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"
	"time"
)

func TestMain(m *testing.M) {
	if len(os.Args) == 2 && os.Args[1] == "work" {
		_ = Work(os.Stdin, os.Stdout, obey)
		return
	}
	m.Run()
}

var hoard [][]byte

// obey does what input says, and answers with the worker's process id.
func obey(ctx context.Context, input []byte, _ func([]byte)) []byte {
	var verb string
	var mebibytes int
	_, _ = fmt.Sscan(string(input), &verb, &mebibytes)
	switch verb {
	case "hold":
		for range mebibytes {
			hoard = append(hoard, make([]byte, 1<<20))
		}
		<-ctx.Done()
	case "grab":
		hoard = append(hoard, make([]byte, mebibytes<<20))
	case "hang":
		time.Sleep(time.Hour)
	case "crash":
		panic("the cause")
	}
	return fmt.Append(nil, os.Getpid())
}

func newPool(t *testing.T) *Pool {
	p := &Pool{Args: []string{"work"}, Cap: 64 << 20, Total: 80 << 20}
	t.Cleanup(p.Close)
	return p
}

func TestASmallWorkerIsUsedAgainUnlessItHasDied(t *testing.T) {
	p := newPool(t)
	first, _ := p.Run(t.Context(), nil, nil)
	if second, err := p.Run(t.Context(), nil, nil); err != nil || string(first) != string(second) {
		t.Fatalf("workers %s and %s, %v", first, second, err)
	}
	_ = p.idle[0].command.Process.Kill()
	_, _ = p.idle[0].command.Process.Wait()
	if third, err := p.Run(t.Context(), nil, nil); err != nil || string(first) == string(third) {
		t.Errorf("workers %s and %s, %v", first, third, err)
	}
}

func TestAJobFailsAlone(t *testing.T) {
	p := newPool(t)
	if _, err := p.Run(t.Context(), []byte("hold 100"), nil); !errors.Is(err, ErrOverCap) {
		t.Errorf("past the cap: %v", err)
	}
	if _, err := p.Run(t.Context(), []byte("grab 1024"), nil); runtime.GOOS == "linux" && !errors.Is(err, ErrOverCap) {
		t.Errorf("one huge allocation: %v", err)
	}
	if _, err := p.Run(t.Context(), []byte("crash"), nil); err == nil || !strings.Contains(err.Error(), "the cause") {
		t.Errorf("a crash: %v", err)
	}
	if _, err := p.Run(t.Context(), nil, nil); err != nil {
		t.Errorf("the next job: %v", err)
	}
}

func TestTheLargestJobYieldsToTheTotal(t *testing.T) {
	p := newPool(t)
	p.Cap, p.Total = 200<<20, 150<<20
	ctx, stop := context.WithCancel(t.Context())
	small := make(chan error)
	go func() {
		_, err := p.Run(ctx, []byte("hold 40"), nil)
		small <- err
	}()
	if _, err := p.Run(t.Context(), []byte("hold 120"), nil); !errors.Is(err, ErrOverTotal) {
		t.Errorf("the large job: %v", err)
	}
	stop()
	if err := <-small; err != nil {
		t.Errorf("the small job: %v", err)
	}
}

func TestAJobThatIgnoresItsStopIsKilled(t *testing.T) {
	ctx, stop := context.WithTimeout(t.Context(), time.Millisecond)
	defer stop()
	if _, err := newPool(t).Run(ctx, []byte("hang"), nil); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}
