package main

import "testing"

func TestEachJobGivesItsAnswer(t *testing.T) {
	for job, want := range map[string]string{
		"solve": "OPTIMAL", "probe": "earliest end 30", "explain": "4 constraints", "check": "OK", "analyze": "1 components",
		"resume": "OPTIMAL", "certify": "OPTIMAL",
	} {
		if got, err := (arguments{job, 30, t.TempDir()}).do(t.Context()); got != want || err != nil {
			t.Errorf("%s: %q, %v", job, got, err)
		}
	}
}
