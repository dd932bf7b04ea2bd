"""Block beam search, after Araya and Riff (2014) and Araya, Guerrero and Núñez (2017)."""
