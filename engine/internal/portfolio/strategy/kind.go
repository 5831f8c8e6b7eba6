package strategy

import (
	"math"

	"github.com/croque-solver/croque/engine/internal/portfolio/method"
	"github.com/croque-solver/croque/engine/internal/walk"
)

// Kind is a way of searching as the scheduler knows it: when it applies, what it needs, and how to start it.
type Kind struct {
	// Name is what users read in the log and in a plot.
	Name string
	// Methods must all be on. Favouring any of them favours the kind.
	Methods method.Set
	Needs   SolverNeed
	// SetUp is what starting costs, in tenths of building a solver.
	SetUp int64
	// ProvesNothing marks a kind that only looks for solutions.
	ProvesNothing bool

	// suits says whether the model and the options leave it anything to do. Nil is always.
	suits func(*Setting) bool
	// fits says whether the model is small enough for it. Nil is always.
	fits func(*Setting) bool
	// hasOpened says whether it has set up already, to give a solution before any solver was loaded. Nil is never.
	hasOpened func(*Setting) bool
	build     func(*Setting, Seat) []Member
}

// wholeSetUp is the [Kind.SetUp] of building a solver.
const wholeSetUp = 10

// SolverNeed is which solver a kind runs on.
type SolverNeed uint8

// The needs.
const (
	NoSolver    SolverNeed = iota
	FirstSolver            // the one that is already loaded, or else its own
	OwnSolver              // it is left out if none can be spared
	AnySolver              // its own if one can be spared, or else another kind's
)

// AppliesIn reports whether the kind is switched on and suits the model, as far as can be told without work.
func (k *Kind) AppliesIn(s *Setting) bool {
	if !s.Methods.Has(k.Methods) || k.suits != nil && !k.suits(s) {
		return false
	}
	fits := k.fits == nil || k.fits(s)
	if !fits {
		k.Omit(s)
	}
	return fits
}

// Omit tells the user that the model is too large for the kind.
func (k *Kind) Omit(s *Setting) { s.Shape.Omit("the strategy " + k.Name) }

// IsFavouredIn reports whether the user has asked for the kind above all others.
func (k *Kind) IsFavouredIn(s *Setting) bool { return s.Favoured.HasAny(k.Methods) }

// SetUpWork is [Kind.SetUp] as work.
func (k *Kind) SetUpWork(s *Setting) int64 {
	if k.hasOpened != nil && k.hasOpened(s) {
		return 0
	}
	return k.SetUp * s.SetUpWork() / wholeSetUp
}

// Build returns the strategies of one copy of the kind. They take turns, and so use one thread at most.
func (k *Kind) Build(s *Setting, seat Seat) []Member { return k.build(s, seat) }

// Seat is where one copy of a kind runs.
type Seat struct {
	// Solver is nil if the kind needs none.
	Solver *Solver
	// IsTight says that at most one more solver can be spared, so that a later kind may have to share this one.
	IsTight bool
}

// Member is a strategy with its part of its kind's work.
type Member struct {
	Strategy
	// Name tells it from the other members. It is empty for the kind's own search.
	Name string
	// Weight is its share while it shows nothing, and GainingWeight its share after a gain.
	Weight, GainingWeight float64
	// Delay is the work that the other members do before its first turn.
	Delay int64
}

func sole(s Strategy) []Member { return []Member{steady("", s)} }

func steady(name string, s Strategy) Member {
	return Member{Strategy: s, Name: name, Weight: 1, GainingWeight: 1}
}

// gainFactor is by how much a gain raises a weighted member's share.
const gainFactor = 3

func weighted(name string, s Strategy, weight float64) Member {
	return Member{Strategy: s, Name: name, Weight: weight, GainingWeight: gainFactor * weight}
}

// Options are the user's choices among strategies, and within them.
type Options struct {
	Methods method.Set
	// Favoured gives nearly all the work to the kinds that have one of its switches.
	Favoured method.Set
	// Threads chooses the strategies, and Workers, which may be fewer, run them.
	Threads, Workers int
	Seed             uint64
	Search           SearchOptions
	WalkStrategy     walk.Strategy
	Subsolver        Subsolver
	// WorkLimit ends the solve, unless it is 0.
	WorkLimit int64
}

// Setting is what the kinds of one solve are judged by and built from. It is not safe for concurrent use.
type Setting struct {
	*Problem
	Options
	first      *Solver
	loader     *Loader
	seeds      uint64
	sequencers uint64
	// layout and menu are nil if LNS does not apply.
	layout sharedLayout
	menu   sharedMenu
}

// NewSetting returns the setting of a solve whose first solver is loaded.
func NewSetting(first *Solver, opts Options) *Setting {
	s := &Setting{Problem: first.loader.Problem, Options: opts, first: first, loader: first.loader}
	s.shareGroups(first.loader.how)
	if s.Exchange.Optimising() && s.Methods.Has(method.Complete|method.LNS) {
		s.layout = newSharedLayout(first)
	}
	if s.layout != nil {
		s.menu = newSharedMenu(s)
	}
	return s
}

// NewSolver returns a further solver, with a seed of its own. It is built when it is first needed.
func (s *Setting) NewSolver() *Solver { return s.loader.NewSolver(s.nextSeed()) }

func (s *Setting) nextSeed() uint64 {
	s.seeds++
	return s.Seed + s.seeds<<32
}

// roomyCells is the size of solver up to which every kind may have one of its own, and with it its own activities and learnt clauses.
const roomyCells = 400_000

// roomBesideOrders is the footprint that further solvers may have between them where
// a search of orders leads. They would get a few percent of the work.
const roomBesideOrders = 100 << 20

// MostFurther returns how many further solvers like this one are worth their memory to one thread. It must be loaded.
func (s *Solver) MostFurther() int {
	if bytes := s.loader.loadedBytes; bytes > 0 {
		return int(roomBesideOrders / bytes)
	}
	return math.MaxInt
}

// IsLarge reports whether further solvers like this one, and further walks, cost too much memory to have many. It must be loaded.
func (s *Solver) IsLarge() bool { return s.SharedCells > roomyCells }
