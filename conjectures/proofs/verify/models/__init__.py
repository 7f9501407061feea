"""Every method for walks assumes the orthant, and steps that are at most repeated.

So a claim about any other model is first restated, as one about such walks or about none. If it
cannot be, there is no proof: no method ever sees the other model.
"""
