# The check that the Ruby clients' rounds share.
def expect(expected, actual)
  raise "got #{actual.inspect} in place of #{expected.inspect}" unless expected == actual
end
