package scheduler

// Allowance is counted work that several solves, one after another, may do between them. Nil is no limit.
type Allowance struct {
	Left int64
	// Spent is called when a solve has used up what was left.
	Spent func()
}

func (a *Allowance) covers(work int64) bool { return a == nil || work < a.Left }

// Charge takes off the work of a solve that has ended.
func (a *Allowance) Charge(work int64) {
	if a == nil {
		return
	}
	if a.Left -= work; a.Left <= 0 {
		a.Spent()
	}
}
