package lower

func foreignRows() []row { return nil }
