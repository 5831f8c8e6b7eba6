package search

import "testing"

func TestAProofIsNearOnlyWithShortClausesFromShallowConflicts(t *testing.T) {
	for outlook, want := range map[Outlook]float64{{}: 0, {8, 15}: 1, {20, 30}: 0.5, {8, 90}: 0.5, {60, 62}: 0, {9, 400}: 0} {
		if got := outlook.Nearness(); got != want {
			t.Errorf("%+v: %v, want %v", outlook, got, want)
		}
	}
}
