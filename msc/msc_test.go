package msc_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/croque-solver/croque/msc"
)

func TestReinstallAndUninstallTouchOnlyOurFiles(t *testing.T) {
	dir := t.TempDir()
	stale := filepath.Join(dir, "croque-mznlib", "fzn_stale.mzn")
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	must(os.WriteFile(filepath.Join(dir, "other.msc"), nil, 0o644))
	_, err := msc.Install(dir, msc.Solver{})
	must(err)
	must(os.WriteFile(stale, nil, 0o644))
	_, err = msc.Install(dir, msc.Solver{})
	must(err)
	if _, err := os.Stat(stale); err == nil {
		t.Error("a file of the earlier library is left")
	}
	must(msc.Uninstall(dir))
	if left, _ := os.ReadDir(dir); len(left) != 1 || left[0].Name() != "other.msc" {
		t.Errorf("left %v", left)
	}
	if msc.Uninstall(dir) == nil {
		t.Error("a second uninstall reports nothing")
	}
}
