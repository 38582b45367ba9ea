"""Testing the invariants themselves: does every small change to the engine break one of them?"""
