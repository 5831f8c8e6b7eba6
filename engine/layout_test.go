package engine_test

import (
	"go/build"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const (
	module   = "github.com/croque-solver/croque/"
	internal = "engine/internal/"
)

// layers is the order of imports. A package belongs to the longest of these paths that it
// lies in. Apart from its tests, it may import only its own layer and those before.
var layers = [][]string{
	{"engine/model"},
	{internal + "certify/encode"}, // a certificate rests on it, so it takes nothing from the solver
	{internal + "num"},
	{internal + "ragged"},
	{internal + "audit"},
	{internal + "shape"},
	{internal + "rewrite"},
	{internal + "kernel"},
	{internal + "flatten"},
	{internal + "relax"},
	{internal + "search"},
	{internal + "walk"},
	{internal + "sequence"},
	{internal + "portfolio"},
	{internal + "checkpoint"},
	{internal + "attempt"},
	{internal + "certify"},
	{"engine"},
	{"fzn", "xcsp", "competition", "msc"},
	{"backend"},
	{"cmd", "competition/bench"},
	{internal + "sample"}, // for tests alone
}

func layerOf(path string) int {
	for ; path != "." && path+"/" != internal; path = filepath.ToSlash(filepath.Dir(path)) {
		if i := slices.IndexFunc(layers, func(layer []string) bool { return slices.Contains(layer, path) }); i >= 0 {
			return i
		}
	}
	return -1
}

// packages returns the module's packages by their paths within it.
func packages(t *testing.T) map[string]*build.Package {
	t.Helper()
	found := map[string]*build.Package{}
	err := fs.WalkDir(os.DirFS(".."), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() || path == "." {
			return err
		}
		if entry.Name() == "testdata" || strings.HasPrefix(entry.Name(), ".") {
			return fs.SkipDir
		}
		if sources, _ := filepath.Glob(filepath.Join("..", path, "*.go")); len(sources) > 0 {
			found[path], err = build.ImportDir(filepath.Join("..", path), 0)
		}
		return err
	})
	if err != nil || found["engine"] == nil {
		t.Fatalf("%d packages, %v", len(found), err)
	}
	return found
}

func TestImportsRunOneWay(t *testing.T) {
	for path, p := range packages(t) {
		if layerOf(path) < 0 {
			t.Errorf("%s has no place in the order of imports", path)
			continue
		}
		for _, imported := range p.Imports {
			if other, isOurs := strings.CutPrefix(imported, module); isOurs && layerOf(other) > layerOf(path) {
				t.Errorf("%s imports %s, which comes after it", path, other)
			}
		}
	}
}

func TestTheStagesAreFew(t *testing.T) {
	const mostFolders = 16 // what a reader can take in as a plan
	entries, err := os.ReadDir("internal")
	if err != nil {
		t.Fatal(err)
	}
	if folders := slices.DeleteFunc(entries, func(e fs.DirEntry) bool { return !e.IsDir() }); len(folders) > mostFolders {
		t.Errorf("%s has %d folders", internal, len(folders))
	}
}

func TestEachPackageOfTheEngineHasTestsOfItsOwn(t *testing.T) {
	for path, p := range packages(t) {
		if strings.HasPrefix(path, "engine") && len(p.TestGoFiles)+len(p.XTestGoFiles) == 0 {
			t.Errorf("%s has no tests", path)
		}
	}
}
