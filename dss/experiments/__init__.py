"""Work that steers simulation by its results: what-ifs, search, screening, sequential runs, verification."""
