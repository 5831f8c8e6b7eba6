<instance format="XCSP3" type="CSP">
  <!-- solutions: 26 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
  </variables>
  <constraints>
    <lex>
      <list> x[] </list>
      <list> 1 2 1 </list>
      <operator> le </operator>
    </lex>
  </constraints>
</instance>
