<instance format="XCSP3" type="CSP">
  <!-- solutions: 4 -->
  <variables>
    <array id="x" size="[3][2]"> 0 1 </array>
  </variables>
  <constraints>
    <lex>
      <list> x[0][] </list>
      <list> x[1][] </list>
      <list> x[2][] </list>
      <operator> lt </operator>
    </lex>
  </constraints>
</instance>
