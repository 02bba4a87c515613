"""The steps of `fit`, beside shortening."""
