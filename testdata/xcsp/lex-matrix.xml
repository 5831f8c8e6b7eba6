<instance format="XCSP3" type="CSP">
  <!-- solutions: 14 -->
  <variables>
    <array id="x" size="[2][3]"> 0 1 </array>
  </variables>
  <constraints>
    <lex>
      <matrix> x[][] </matrix>
      <operator> ge </operator>
    </lex>
  </constraints>
</instance>
